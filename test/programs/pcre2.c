/* PCRE2's backtracking matcher, finding every match of several kinds of pattern in a text. */
#include <pcre2.h>

#include "checksum.h"
#include "prose.h"

enum { SIZE = 90000 };

static const char *const patterns[] = {
    "[\\w.+-]+@[\\w.-]+\\.[a-z]{2,}",
    "\\b(\\w+)\\s+\\1\\b",
    "(?i)\\b(?:con|re|de)(?:ver|st|al)*?(?:ing|ment|ion)\\b",
    "<(\\w+)(?:\\s+\\w+=\"[^\"]*\")*>.*?</\\1>",
    "(?<![\\d.])\\d{1,3}(?:\\.\\d+)?(?=\\s)",
    "\\((?:[^()]++|(?R))*\\)",
    "(?m)^(?:\\w+,? ){3,6}.*ly\\.$",
    "(a|e|i|o|u)[^aeiou ]{2}(a|e|i|o|u)+",
};

int main(void) {
  PCRE2_SPTR text = (PCRE2_SPTR)prose(SIZE);
  for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
    int status, matches = 0;
    PCRE2_SIZE at;
    pcre2_code *code =
        pcre2_compile((PCRE2_SPTR)patterns[i], PCRE2_ZERO_TERMINATED, 0, &status, &at, NULL);
    if (!code) return 1;
    pcre2_match_data *match = pcre2_match_data_create_from_pattern(code, NULL);
    PCRE2_SIZE *span = pcre2_get_ovector_pointer(match);
    for (at = 0; (status = pcre2_match(code, text, SIZE, at, 0, match, NULL)) > 0; at = span[1]) {
      absorb(span, 2 * sizeof *span);
      matches++;
    }
    if (status != PCRE2_ERROR_NOMATCH) return 1;
    printf("%d matches\n", matches);
    pcre2_match_data_free(match);
    pcre2_code_free(code);
  }
  report("spans");
  return 0;
}
