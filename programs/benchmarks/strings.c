/* Strings: makes up a text, then counts its words, searches it and rewrites it. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define TEXT_SIZE 400000
#define BUCKETS 4093

static char text[TEXT_SIZE + 32], copy[2 * TEXT_SIZE];

static struct word {
  char spelling[16];
  int count;
  struct word *next;
} words[8000], *buckets[BUCKETS];
static int word_count;

static void invent_text(void) {
  static const char *const syllables[] = {"ka", "lo", "mi", "ren", "tu", "sha", "ve", "no", "dor", "a", "ix", "pel"};
  unsigned state = 42;
  for (char *end = text; end < text + TEXT_SIZE;) {
    state = state * 1664525 + 1013904223;
    char word[16] = "";
    for (unsigned i = 0; i <= (state >> 8) % 3; i++) strcat(word, syllables[(state >> (12 + 6 * i)) % 12]);
    if (state >> 29 == 0) word[0] = toupper(word[0]);
    strcat(word, state >> 28 == 5 ? ". " : " ");
    strcpy(end, word);
    end += strlen(word);
  }
}

static struct word *look_up(const char *spelling) {
  unsigned hash = 5381;
  for (const char *c = spelling; *c; c++) hash = hash * 33 + *c;
  struct word **link = &buckets[hash % BUCKETS];
  while (*link && strcmp((*link)->spelling, spelling) != 0) link = &(*link)->next;
  if (!*link) strcpy((*link = &words[word_count++])->spelling, spelling);
  return *link;
}

static void count_words(void) {
  char spelling[16];
  int length = 0;
  for (const char *c = text; *c; c++) {
    if (isalpha((unsigned char)*c)) {
      spelling[length++] = tolower((unsigned char)*c);
    } else if (length > 0) {
      spelling[length] = '\0';
      look_up(spelling)->count++;
      length = 0;
    }
  }
}

/* Knuth, Morris and Pratt's search, which never steps back in the text. */
static int occurrences(const char *pattern) {
  int length = strlen(pattern), fallback[32] = {0}, found = 0;
  for (int i = 1, matched = 0; i < length; i++) {
    while (matched > 0 && pattern[i] != pattern[matched]) matched = fallback[matched - 1];
    if (pattern[i] == pattern[matched]) matched++;
    fallback[i] = matched;
  }
  for (int i = 0, matched = 0; text[i]; i++) {
    while (matched > 0 && text[i] != pattern[matched]) matched = fallback[matched - 1];
    if (text[i] == pattern[matched] && ++matched == length) {
      found++;
      matched = fallback[length - 1];
    }
  }
  return found;
}

static size_t replace_all(const char *old, const char *replacement) {
  char *out = copy;
  const char *rest = text;
  for (const char *match; (match = strstr(rest, old)); rest = match + strlen(old)) {
    memcpy(out, rest, match - rest);
    out += match - rest;
    strcpy(out, replacement);
    out += strlen(replacement);
  }
  strcpy(out, rest);
  return strlen(copy);
}

int main(void) {
  invent_text();
  int found = 0;
  size_t rewritten = 0;
  for (int round = 0; round < 5; round++) {
    count_words();
    found += occurrences(words[round].spelling) + occurrences("kaka");
    rewritten += replace_all(words[round + 20].spelling, "<>");
  }
  const struct word *commonest = words;
  for (int i = 1; i < word_count; i++) {
    if (words[i].count > commonest->count) commonest = &words[i];
  }
  printf("%d different words, \"%s\" %d times\n", word_count, commonest->spelling, commonest->count);
  printf("%d matches, %zu bytes rewritten\n", found, rewritten);
  return 0;
}
