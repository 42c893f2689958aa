/* Text that is the same on every run: words of uneven frequency, numbers, addresses and markup. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t draw(uint32_t *state, uint32_t limit) {
  *state = *state * 1664525 + 1013904223;
  return (*state >> 8) % limit;
}

/* Spells a number in syllables, so that frequent words are short. */
static char *spell(char *next, uint32_t word) {
  static const char *const syllables[] = {"the", "in", "a",   "re",  "to", "con", "er",  "ing",
                                          "al",  "st", "ion", "lo",  "ca", "ver", "ment", "ly",
                                          "de",  "or", "is",  "ble", "um", "qu",  "ex"};
  do {
    for (const char *letter = syllables[word % 23]; *letter; letter++) *next++ = *letter;
  } while (word /= 23);
  return next;
}

static char *prose(size_t size) {
  char *text = malloc(size + 64), *next = text;
  uint32_t state = 1;
  while (next < text + size) {
    uint32_t kind = draw(&state, 100), word = draw(&state, 2u << draw(&state, 14));
    if (kind < 3) next += sprintf(next, "%u.%u", word, draw(&state, 1000));
    else if (kind < 5) next += sprintf(next, "<b id=\"%u\">(%u)</b>", word, kind);
    else next = spell(next, word);
    if (kind == 5) next += sprintf(next, "@host%u.example", word % 7);
    if (kind > 90) *next++ = kind > 95 ? '.' : ',';
    *next++ = kind > 96 ? '\n' : ' ';
  }
  text[size] = 0;
  return text;
}
