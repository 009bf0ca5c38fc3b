// Splitting text into numbers. src/text.ts documents each kernel.
#pragma once
#include <cmath>
#include <cstring>
#include <vector>

#include "background.h"
#include "binding.h"
#include "text-number.h"

namespace text {

inline bool isBreak(Byte c) { return c == '\n' || c == '\r'; }

// A place in the text. Past the end it reads line feeds, so every loop stops there.
struct Reader {
  const Byte *p, *end;

  Byte peek() const { return p < end ? *p : '\n'; }

  void skipPadding(Byte separator = ' ') {
    while (peek() == ' ' || (peek() == '\t' && separator != '\t')) p++;
  }

  void skipBreak() {
    if (p < end && *p++ == '\r' && p < end && *p == '\n') p++;
  }

  bool number(int decimal, double& value) {
    const Byte* start = p;
    p = readNumber(p, end, decimal, value);
    return p != start;
  }

  bool atCellEnd(Byte separator) const {
    return peek() == separator || isBreak(peek()) || (separator == ' ' && peek() == '\t');
  }

  // From inside quotes to just past them. False if they never close.
  bool leaveQuotes(int32_t& lines) {
    while (p < end) {
      if (isBreak(*p)) {
        skipBreak();
        lines++;
      } else if (*p++ == '"') {
        if (peek() != '"') return true;
        p++;
      }
    }
    return false;
  }
};

template <class T>
inline void put(Span<T> array, size_t index, T value) {
  require(index < array.size, "an output", "is too short");
  array[index] = value;
}

inline Span<Byte> textOf(Call& call) {
  auto text = call.next("text").array<Byte>();
  require(text.size < INT32_MAX, "text", "is too long");
  return text;
}

// Numbers the distinct texts that it is shown, from 1. Once it is full, a new one gets 0.
class Spellings {
 public:
  int32_t number(const Byte* text, size_t size) {
    uint32_t hash = 0;
    for (size_t k = 0; k < size; k++) hash = (hash ^ text[k]) * 0x9e3779b1;
    for (size_t slot = hash >> (32 - bits);; slot = (slot + 1) % slots.size()) {
      Entry& entry = slots[slot];
      if (entry.number == 0) {
        if (count < most) entry = {text, size, hash, ++count};
        return entry.number;
      }
      if (entry.hash == hash && entry.size == size && std::memcmp(entry.text, text, size) == 0)
        return entry.number;
    }
  }

 private:
  static constexpr int32_t bits = 12, most = 1000;
  struct Entry {
    const Byte* text;
    size_t size;
    uint32_t hash;
    int32_t number;
  };
  std::vector<Entry> slots = std::vector<Entry>(1 << bits);
  int32_t count = 0;
};

inline double splitRecords(Span<Byte> text, Byte separator, Byte decimal, Span<double> values,
                           Span<int32_t> ends, Span<int32_t> words, Span<int32_t> records) {
  Spellings spellings;
  Reader at{text.data, text.data + text.size};
  size_t count = 0;
  for (int32_t cells = 0, lines = 0; at.p < at.end; count++) {
    at.skipPadding(separator);
    bool comment = separator == ' ' && (at.peek() == '%' || at.peek() == '#');
    for (bool first = true;; first = false) {
      at.skipPadding(separator);
      if (separator == ' ' && !first && isBreak(at.peek())) break;
      const Byte* start = at.p;
      bool quoted = at.peek() == '"' && !comment;
      at.p += quoted;
      double value = 0;
      bool numeric = at.number(quoted || decimal != separator ? decimal : -1, value);
      if (quoted) {
        const Byte* inside = at.p;
        if (!at.leaveQuotes(lines)) return count;
        numeric &= at.p == inside + 1;
      }
      if (!at.atCellEnd(separator)) {
        at.skipPadding(separator);
        for (; !at.atCellEnd(separator); at.p++) numeric = false;
      }
      put<double>(values, cells, numeric ? value : NAN);
      words[cells] = numeric ? 0 : spellings.number(start, at.p - start);
      ends[cells++] = at.p - text.data;
      if (isBreak(at.peek())) break;
      at.p++;
    }
    at.skipBreak();
    put<int32_t>(records, 3 * count, cells);
    put<int32_t>(records, 3 * count + 1, at.p - text.data);
    put<int32_t>(records, 3 * count + 2, ++lines);
  }
  return count;
}

inline bool atTokenEnd(const Reader& at) { return at.atCellEnd(' ') || at.peek() == '#'; }

inline bool finiteToken(Reader& at, double& value) {
  return at.number('.', value) && std::isfinite(value) && atTokenEnd(at);
}

inline bool pairToken(Reader& at, int32_t& index, double& value) {
  const Byte* start = at.p;
  int64_t whole = 0;
  for (; isDigit(at.peek()) && whole <= INT32_MAX; at.p++) whole = whole * 10 + (*at.p - '0');
  if (at.p == start || whole > INT32_MAX || at.peek() != ':') return false;
  index = int32_t(whole);
  at.p++;
  return finiteToken(at, value);
}

inline double splitLibsvm(Span<Byte> text, Span<double> labels, Span<int32_t> rows,
                          Span<double> values, Span<int32_t> indices, Span<int32_t> stop) {
  Reader at{text.data, text.data + text.size};
  size_t count = 0;
  int32_t lines = 0;
  for (int32_t entries = 0; at.p < at.end; at.skipBreak(), lines++) {
    double label = NAN, value;
    bool first = true;
    for (at.skipPadding(); !atTokenEnd(at); at.skipPadding(), first = false) {
      const Byte* token = at.p;
      int32_t index;
      if (pairToken(at, index, value)) {
        put(values, entries, value);
        indices[entries++] = index;
        continue;
      }
      at.p = token;
      if (at.end - token > 4 && std::memcmp(token, "qid:", 4) == 0) {
        while (!atTokenEnd(at)) at.p++;
      } else if (!first || !finiteToken(at, label)) {
        stop[0] = token - text.data;
        stop[1] = lines;
        return count;
      }
    }
    while (!isBreak(at.peek())) at.p++;
    if (first) continue;
    put(labels, count, label);
    rows[2 * count] = entries;
    rows[2 * count++ + 1] = lines;
  }
  stop[0] = text.size;
  stop[1] = lines;
  return count;
}

inline Work bindRecords(Call& call) {
  auto text = textOf(call);
  Byte separator = call.next("separator").count(127);
  Byte decimal = call.next("decimal").count(127);
  auto values = call.next("values").array();
  auto ends = call.next("ends").array<int32_t>(values.size);
  auto words = call.next("words").array<int32_t>(values.size);
  auto records = call.next("records").array<int32_t>();
  return [=] { return splitRecords(text, separator, decimal, values, ends, words, records); };
}

inline Work bindLibsvm(Call& call) {
  auto text = textOf(call);
  auto labels = call.next("labels").array();
  auto rows = call.next("rows").array<int32_t>(2 * labels.size);
  auto values = call.next("values").array();
  auto indices = call.next("indices").array<int32_t>(values.size);
  auto stop = call.next("stop").array<int32_t>(2);
  return [=] { return splitLibsvm(text, labels, rows, values, indices, stop); };
}

template <auto bind>
inline double atOnce(Call& call) {
  return bind(call)();
}

inline void define(Exports& exports) {
  exports.add<atOnce<bindRecords>>("splitRecords");
  exports.add<atOnce<bindLibsvm>>("splitLibsvm");
  Background::add<bindRecords>(exports, "splitRecordsInBackground");
  Background::add<bindLibsvm>(exports, "splitLibsvmInBackground");
}

}  // namespace text
