#include "mesh/read/vtk_data.h"

#include <limits.h>
#include <lz4.h>
#include <lzma.h>
#include <string.h>
#include <zlib.h>

#include "base/io/file.h"
#include "base/text.h"

enum { LONGEST_STRING = 40 };

/* A header and its data may be one run of base64, or each padded by itself. */
typedef struct {
  const char *at, *end;
  bool raw, big_endian;
  ms_number_type header;
  unsigned bits; /* decoded from base64; the last `bit_count` are not yet in a byte */
  int bit_count;
  double stored; /* the bytes that the array holds */
} stream;

/* The value of a digit of base64, or -1. */
static int digit_of(char c)
{
  if (c >= 'A' && c <= 'Z')
    return c - 'A';
  if (c >= 'a' && c <= 'z')
    return c - 'a' + 26;
  if (c >= '0' && c <= '9')
    return c - '0' + 52;
  if (c == '+' || c == '/')
    return c == '+' ? 62 : 63;
  return -1;
}

static ms_status take(ms_pool *pool, stream *s, double size, char **bytes)
{
  size_t done = 0;
  if (size <= (double)(s->end - s->at)) {
    MS_NEW(pool, *bytes, size + 1);
    if (s->raw) {
      memcpy(*bytes, s->at, done = (size_t)size);
      s->at += done;
    }
    for (; done < (size_t)size && s->at < s->end && *s->at != '<'; s->at++) {
      const int digit = digit_of(*s->at);
      if (*s->at == '=')
        s->bit_count = 0;
      if (digit < 0)
        continue;
      s->bits = s->bits << 6 | (unsigned)digit;
      s->bit_count += 6;
      if (s->bit_count >= 8) {
        s->bit_count -= 8;
        (*bytes)[done++] = (char)(s->bits >> s->bit_count & 255);
      }
    }
  }
  return (double)done == size
             ? MS_OK
             : ms_fail(MS_ERROR_INPUT, "the array's data ends early: was it cut short?");
}

static ms_status decode(ms_pool *pool, const stream *s, const char *bytes, ms_number_type type,
                        double count, double **values)
{
  ms_cursor cursor = ms_cursor_over(NULL, bytes, (size_t)count * type.size);
  cursor.binary = true;
  cursor.big_endian = s->big_endian;
  return ms_cursor_array(pool, &cursor, "a number", type, count, values);
}

static ms_status take_header(ms_pool *pool, stream *s, double count, double **values)
{
  char *bytes = NULL;
  MS_TRY(take(pool, s, count * s->header.size, &bytes));
  return decode(pool, s, bytes, s->header, count, values);
}

enum { ZLIB, LZ4, LZMA };

static bool unpack(int method, const char *packed, size_t packed_size, char *block, size_t size)
{
  uLongf length = size;
  uint64_t memory = 1 << 30;
  size_t read = 0, written = 0;
  if (method == ZLIB)
    return uncompress((Bytef *)block, &length, (const Bytef *)packed, packed_size) == Z_OK &&
           length == size;
  if (method == LZ4)
    return size <= INT_MAX && packed_size <= INT_MAX &&
           LZ4_decompress_safe(packed, block, (int)packed_size, (int)size) == (int)size;
  return lzma_stream_buffer_decode(&memory, 0, NULL, (const uint8_t *)packed, &read, packed_size,
                                   (uint8_t *)block, &written, size) == LZMA_OK &&
         written == size;
}

static ms_status check_size(double stored, double wanted)
{
  if (stored < wanted)
    return ms_fail(MS_ERROR_INPUT, "the array holds %.15g bytes, but its count needs %.15g", stored,
                   wanted);
  if (stored > (double)ms_file_limit())
    return ms_fail(MS_ERROR_INPUT, "the array would unpack to %.2g GB, which is over the limit",
                   stored / 1e9);
  return MS_OK;
}

static const double largest_ratio = 1e4; /* LZMA, the best of the three, packs zeros 7,000 to 1 */

/* The header has the number of blocks, their size, the last one's, and each one's when packed. */
static ms_status take_packed(ms_pool *scratch, stream *s, const char *compressor, double wanted,
                             char **bytes)
{
  const int method =
      ms_text_index(compressor, "vtkZLibDataCompressor vtkLZ4DataCompressor vtkLZMADataCompressor");
  double *header, *sizes;
  if (method < 0)
    return ms_fail(MS_ERROR_INPUT, "unknown compressor '%.40s'", compressor);
  MS_TRY(take_header(scratch, s, 3, &header));
  MS_TRY(take_header(scratch, s, header[0], &sizes));
  const double last = header[2] > 0 ? header[2] : header[1],
               total = header[0] > 0 ? (header[0] - 1) * header[1] + last : 0;
  MS_TRY(check_size(s->stored = total, wanted));
  if (total > largest_ratio * (double)(s->end - s->at))
    return ms_fail(MS_ERROR_INPUT, "the array's packed data is too short for its size");
  MS_NEW(scratch, *bytes, total + 1);
  for (size_t b = 0; b < (size_t)header[0]; b++) {
    MS_SCRATCH(block);
    char *packed = NULL;
    MS_TRY(take(&block, s, sizes[b], &packed));
    if (!unpack(method, packed, (size_t)sizes[b], *bytes + (size_t)((double)b * header[1]),
                (size_t)(b + 1 < (size_t)header[0] ? header[1] : last)))
      return ms_fail(MS_ERROR_INPUT, "the array's packed data is damaged");
  }
  return MS_OK;
}

static ms_status ignore_rest(const ms_vtk_data *data, const xmlNode *array)
{
  const char *name = ms_xml_attribute(array, "Name");
  return ms_contents_ignore(data->file, "the values of '%.80s' beyond the piece's count",
                            name ? name : "");
}

static ms_status read_binary(ms_pool *pool, const ms_vtk_data *data, const xmlNode *array, stream s,
                             ms_number_type type, double count, double **values)
{
  MS_SCRATCH(scratch);
  const xmlNode *root = data->root;
  const char *compressor = ms_xml_attribute(root, "compressor");
  char *bytes = NULL;
  double *size;
  s.big_endian = ms_text_alike(ms_xml_attribute(root, "byte_order"), "BigEndian");
  s.header =
      (ms_number_type){'u', ms_text_alike(ms_xml_attribute(root, "header_type"), "UInt64") ? 8 : 4};
  if (compressor && *compressor) {
    MS_TRY(take_packed(&scratch, &s, compressor, count * type.size, &bytes));
  } else {
    MS_TRY(take_header(&scratch, &s, 1, &size));
    MS_TRY(check_size(s.stored = *size, count * type.size));
    MS_TRY(take(&scratch, &s, count * type.size, &bytes));
  }
  if (s.stored > count * type.size)
    MS_TRY(ignore_rest(data, array));
  return decode(pool, &s, bytes, type, count, values);
}

static ms_status read_typed(ms_pool *pool, const ms_vtk_data *data, const xmlNode *array,
                            ms_number_type type, double count, double **values)
{
  MS_SCRATCH(scratch);
  const char *format = ms_xml_attribute(array, "format");
  char *text;
  double offset;
  if (!(count >= 0 && count <= INT_MAX))
    return ms_xml_fail(array, "a count of %.15g is out of range", count);
  if (count == 0) {
    MS_NEW(pool, *values, 1);
    return MS_OK;
  }
  if (ms_text_alike(format, "appended")) {
    MS_TRY(ms_xml_number(array, "offset", &offset));
    if (!data->appended || offset < 0 || offset >= (double)(data->end - data->appended))
      return ms_xml_fail(array,
                         "the array's data lies past the end of the file: was it cut short?");
    const stream s = {.at = data->appended + (size_t)offset, .end = data->end, .raw = data->raw};
    return ms_xml_blame(array, read_binary(pool, data, array, s, type, count, values));
  }
  MS_TRY(ms_xml_text(&scratch, array, &text));
  ms_cursor cursor = ms_cursor_over(NULL, text, strlen(text));
  if (ms_text_alike(format, "binary"))
    return ms_xml_blame(array,
                        read_binary(pool, data, array, (stream){.at = text, .end = cursor.end},
                                    type, count, values));
  MS_TRY(ms_xml_blame(array, ms_cursor_array(pool, &cursor, "a number", type, count, values)));
  return ms_cursor_more(&cursor) ? ignore_rest(data, array) : MS_OK;
}

ms_status ms_vtk_data_string(const ms_vtk_data *data, const xmlNode *array, ms_word *word)
{
  MS_SCRATCH(scratch);
  ms_contents discarded = {.pool = &scratch, .path = ""};
  ms_vtk_data quiet = *data;
  quiet.file = &discarded;
  *word = (ms_word){""};
  /* Its length is not declared, so ever more bytes are asked for, up to the zero that ends it. */
  for (int length = 1; length <= LONGEST_STRING; length++) {
    double *bytes = NULL;
    MS_TRY(read_typed(&scratch, &quiet, array, (ms_number_type){'u', 1}, length, &bytes));
    if (!bytes || !(bytes[length - 1] > 0 && bytes[length - 1] < 256))
      break;
    word->text[length - 1] = (char)(int)bytes[length - 1];
  }
  return MS_OK;
}

ms_status ms_vtk_data_read(ms_pool *pool, const ms_vtk_data *data, const xmlNode *array,
                           double count, double **values)
{
  static const ms_number_type types[] = {{'i', 1}, {'u', 1}, {'i', 2}, {'u', 2}, {'i', 4},
                                         {'u', 4}, {'i', 8}, {'u', 8}, {'f', 4}, {'f', 8}};
  const int rank =
      ms_text_index(ms_xml_attribute(array, "type"),
                    "Int8 UInt8 Int16 UInt16 Int32 UInt32 Int64 UInt64 Float32 Float64");
  *values = NULL;
  if (rank < 0)
    return MS_OK;
  return read_typed(pool, data, array, types[rank], count, values);
}
