/* Datasets of HDF5 files, which are kept from leading to other files. */
#include "base/io/file.h"
#include "mesh/read/formats.h"

#ifdef MS_HAVE_HDF5

#include <hdf5.h>

static herr_t refuse_link(const char *parent, const char *group, const char *child,
                          const char *object, unsigned *flags, hid_t access, void *data)
{
  (void)parent, (void)group, (void)child, (void)object, (void)flags, (void)access, (void)data;
  return -1;
}

static ms_status read_dataset(ms_pool *pool, hid_t set, double count, double **values)
{
  const hid_t space = H5Dget_space(set), layout = H5Dget_create_plist(set);
  const bool elsewhere = H5Pget_external_count(layout) != 0 || H5Pget_layout(layout) == H5D_VIRTUAL;
  const double stored = elsewhere ? 0 : (double)H5Sget_simple_extent_npoints(space);
  H5Sclose(space);
  H5Pclose(layout);
  if (elsewhere)
    return ms_fail(MS_ERROR_INPUT, "its values lie in another file, which is not followed");
  if (stored != count)
    return ms_fail(MS_ERROR_INPUT, "it has %.15g values, but %.15g are declared", stored, count);
  if (count * sizeof **values > (double)ms_file_limit() ||
      (count > 0 && H5Dget_storage_size(set) == 0))
    return ms_fail(MS_ERROR_INPUT, "its %.15g values are over the limit, or were never written",
                   count);
  MS_NEW(pool, *values, count);
  return H5Dread(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, *values) < 0
             ? ms_fail(MS_ERROR_INPUT, "its values cannot be read as numbers")
             : MS_OK;
}

static ms_status read_file(ms_pool *pool, const char *path, const char *dataset, double count,
                           double **values)
{
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
  if (file < 0)
    return ms_fail(MS_ERROR_INPUT, "'%s' %s", path,
                   ms_file_exists(path) ? "is not HDF5, or was cut short" : "is missing");
  const hid_t access = H5Pcreate(H5P_DATASET_ACCESS);
  H5Pset_elink_cb(access, refuse_link, NULL);
  const hid_t set = H5Dopen2(file, dataset, access);
  const ms_status status = set < 0 ? ms_fail(MS_ERROR_INPUT, "the file itself has no such dataset")
                                   : read_dataset(pool, set, count, values);
  if (set >= 0)
    H5Dclose(set);
  H5Pclose(access);
  H5Fclose(file);
  return ms_error_prefix(status, "%s:%s", path, dataset);
}

ms_status ms_read_hdf5(ms_pool *pool, const char *path, const char *dataset, double count,
                       double **values)
{
  ms_status status;
#pragma omp critical(hdf5)
  status = read_file(pool, path, dataset, count, values);
  return status;
}

#else

ms_status ms_read_hdf5(ms_pool *pool, const char *path, const char *dataset, double count,
                       double **values)
{
  (void)pool, (void)dataset, (void)count, (void)values;
  return ms_fail(MS_ERROR_INPUT,
                 "'%s' needs HDF5, which this build lacks; install libhdf5-dev and build again",
                 path);
}

#endif
