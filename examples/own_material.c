/* own_material CASE FOLDER: runs a case that may say `mechanics.law = kirchhoff`, a material that
 * is linear in the Green strain. */
#include <stdio.h>

#include <myosplit/myosplit.h>

static void stress(const void *context, const double E[3][3], double S[3][3])
{
  const double shear_modulus = *(const double *)context;
  for (int k = 0; k < 3; k++)
    for (int l = 0; l < 3; l++)
      S[k][l] = 2 * shear_modulus * E[k][l];
}

static void show(void *context, const char *text)
{
  fprintf(context, "note: %s\n", text);
}

int main(int count, char **words)
{
  static const double shear_modulus = 10; /* kPa */
  const ms_user_material material = {.name = "kirchhoff",
                                     .citation = "Holzapfel 2000, Nonlinear Solid Mechanics",
                                     .stress = stress,
                                     .context = &shear_modulus};
  if (count != 3) {
    fputs("usage: own_material CASE FOLDER\n", stderr);
    return MS_ERROR_INPUT;
  }
  ms_case *settings;
  ms_status status = ms_case_new(&settings);
  status = status ? status : ms_case_register_material(settings, &material);
  status = status ? status : ms_case_read(settings, words[1]);
  status = status ? status
                  : ms_run(settings, words[2], &(ms_observer){.notice = show, .context = stderr});
  ms_case_free(settings);
  if (!status)
    return 0;
  const int code = (int)ms_error_kind_of(status);
  fprintf(stderr, "%s\n", ms_error_message(status));
  ms_error_free(status);
  return code;
}
