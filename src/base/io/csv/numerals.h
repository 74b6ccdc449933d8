/* Numbers as any country writes them. Only its neighbours tell what "1.000" or "1,000" means. */
#ifndef MS_BASE_IO_CSV_NUMERALS_H
#define MS_BASE_IO_CSV_NUMERALS_H

#include "base/error.h"

/* What a set of numerals has shown beyond doubt. */
typedef struct {
  bool decimal_point, decimal_comma;
  bool comma_between_thousands;
} ms_numeral_style;

bool ms_numeral_is(const char *text);
/* Whether the numeral's one point or comma could mark either decimals or thousands. */
bool ms_numeral_is_doubtful(const char *text);
/* Adds to the style what the text shows, if it is a numeral. */
void ms_numeral_observe(const char *text, ms_numeral_style *style);
/* The text must be a numeral. A doubtful one that the style does not settle is an error, except
 * that a point marks decimals while nothing speaks against that. */
ms_status ms_numeral_read(const char *text, const ms_numeral_style *style, double *value);

#endif
