/* Datasets of HDF5 files. Links to other files are refused. */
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

static ms_status read_dataset(ms_pool *pool, hid_t set, void *result)
{
  ms_numbers *numbers = result;
  const hid_t space = H5Dget_space(set), layout = H5Dget_create_plist(set);
  const bool elsewhere = H5Pget_external_count(layout) != 0 || H5Pget_layout(layout) == H5D_VIRTUAL;
  hsize_t lengths[H5S_MAX_RANK] = {1};
  const bool is_sized = !elsewhere && H5Sget_simple_extent_dims(space, lengths, NULL) >= 0;
  *numbers = (ms_numbers){.count = is_sized ? (double)H5Sget_simple_extent_npoints(space) : 0,
                          .rows = (double)lengths[0]};
  H5Sclose(space);
  H5Pclose(layout);
  if (!is_sized)
    return ms_fail(MS_ERROR_INPUT, "its values lie in another file, which is not followed");
  if (numbers->count < 0 || numbers->count * sizeof(double) > (double)ms_file_limit() ||
      (numbers->count > 0 && H5Dget_storage_size(set) == 0))
    return ms_fail(MS_ERROR_INPUT, "its %.15g values are over the limit, or were never written",
                   numbers->count);
  MS_NEW(pool, numbers->values, numbers->count);
  return H5Dread(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, numbers->values) < 0
             ? ms_fail(MS_ERROR_INPUT, "its values cannot be read as numbers")
             : MS_OK;
}

static ms_status list_group(ms_pool *pool, hid_t group, void *result)
{
  ms_names *names = result;
  H5G_info_t info;
  if (H5Gget_info(group, &info) < 0)
    return ms_fail(MS_ERROR_INPUT, "its members cannot be listed");
  for (hsize_t i = 0; i < info.nlinks; i++) {
    char name[256] = "";
    const char *copy;
    if (H5Lget_name_by_idx(group, ".", H5_INDEX_NAME, H5_ITER_INC, i, name, sizeof name,
                           H5P_DEFAULT) < 0)
      return ms_fail(MS_ERROR_INPUT, "its members cannot be listed");
    MS_TRY(ms_pool_print(pool, &copy, "%s", name));
    MS_APPEND(pool, *names, copy);
  }
  return MS_OK;
}

static ms_status read_object(ms_pool *pool, const char *path, const char *name, bool is_group,
                             void *result)
{
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
  if (file < 0)
    return ms_fail(MS_ERROR_INPUT, "'%s' %s", path,
                   ms_file_exists(path) ? "is not HDF5, or was cut short" : "is missing");
  const hid_t access = H5Pcreate(H5P_LINK_ACCESS);
  H5Pset_elink_cb(access, refuse_link, NULL);
  const hid_t object = H5Oopen(file, name, access);
  ms_status status;
  if (object < 0 || H5Iget_type(object) != (is_group ? H5I_GROUP : H5I_DATASET))
    status =
        ms_fail(MS_ERROR_INPUT, "the file itself has no such %s", is_group ? "group" : "dataset");
  else
    status = (is_group ? list_group : read_dataset)(pool, object, result);
  if (object >= 0)
    H5Oclose(object);
  H5Pclose(access);
  H5Fclose(file);
  return ms_error_prefix(status, "%s:%s", path, name);
}

#else

static ms_status read_object(ms_pool *pool, const char *path, const char *name, bool is_group,
                             void *result)
{
  (void)pool, (void)name, (void)is_group, (void)result;
  return ms_fail(MS_ERROR_INPUT,
                 "'%s' needs HDF5, which this build lacks; install libhdf5-dev and build again",
                 path);
}

#endif

/* The library may not be safe for threads, so one uses it at a time. */
ms_status ms_hdf5_read(ms_pool *pool, const char *path, const char *dataset, ms_numbers *numbers)
{
  ms_status status;
#pragma omp critical(hdf5)
  status = read_object(pool, path, dataset, false, numbers);
  return status;
}

ms_status ms_hdf5_list(ms_pool *pool, const char *path, const char *group, ms_names *names)
{
  ms_status status;
#pragma omp critical(hdf5)
  status = read_object(pool, path, group, true, names);
  return status;
}
