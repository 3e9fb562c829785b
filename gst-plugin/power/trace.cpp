// SPDX-License-Identifier: LGPL-2.1-or-later
#include "power/trace.h"

#include <glib.h>

#include <cmath>
#include <iomanip>
#include <map>

#include "panel/text_file.h"

namespace lvds {
namespace {

// Some logic analysers put a line of their own before the header.
constexpr int kMostStrayWords = 16;

char code_of(Signal signal) { return static_cast<char>('A' + static_cast<int>(signal)); }

std::string value_line(Signal signal, double value) {
  if (is_wire(signal)) return cat(value != 0 ? '1' : '0', code_of(signal), '\n');
  return cat('r', std::setprecision(12), value, ' ', code_of(signal), '\n');
}

class TraceReader {
 public:
  TraceReader(std::istream& in, const std::string& file) : in_(in), file_(file) {}

  Micros read(const TraceListener& listener) {
    listener.declared(read_header());
    Micros now{0};
    for (std::string word; next(word);) {
      if (word[0] == '#') {
        const double time = number(word.substr(1)) * tick_us_;
        if (time < 0 || time > 1e15 || std::round(time) < static_cast<double>(now.count())) {
          throw error(cat("the time ", word, " is out of order or range"));
        }
        now = Micros(std::llround(time));
      } else if (word == "$comment") {
        section();
      } else if (word[0] != '$') {
        const char kind = g_ascii_tolower(word[0]);
        std::string code = word.substr(1);
        double value = kind == '1' ? 1 : 0;
        if (kind == 'r' || kind == 'b') {
          value = kind == 'r' ? number(code) : (code.ends_with('1') ? 1 : 0);
          if (!next(code)) throw error("the last value has no signal");
        } else if (std::string_view("01xz").find(kind) == std::string_view::npos) {
          throw error("a line is neither a time nor a value");
        }
        for (auto [known, end] = codes_.equal_range(code); known != end; ++known) {
          listener.changed(now, known->second, value);
        }
      }
    }
    return now;
  }

 private:
  [[nodiscard]] Error error(const std::string& cause) const {
    return {Error::Kind::Format, cat(file_, ":", line_, ": this is not a VCD trace: ", cause,
                                     ". Give a file from the sink's trace property, or a logic "
                                     "analyser's with the same names.")};
  }

  bool next(std::string& word) {
    int skipped = 0;
    while (g_ascii_isspace(in_.peek())) skipped += in_.get() == '\n' ? 1 : 0;
    if (!(in_ >> std::setw(4096) >> word)) return false;
    line_ += skipped;
    return true;
  }

  [[nodiscard]] double number(const std::string& text) const {
    char* end = nullptr;
    const double value = g_ascii_strtod(text.c_str(), &end);
    if (text.empty() || *end != '\0' || !std::isfinite(value)) throw error("a number is malformed");
    return value;
  }

  std::vector<std::string> section() {
    std::vector<std::string> words;
    for (std::string word; next(word);) {
      if (word == "$end") return words;
      if (words.size() < 8) words.push_back(word);
    }
    throw error("a section has no $end");
  }

  void read_timescale(const std::string& text) {
    const size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    const std::map<std::string, double> units{{"s", 1e6},   {"ms", 1e3},  {"us", 1},
                                              {"ns", 1e-3}, {"ps", 1e-6}, {"fs", 1e-9}};
    const auto unit = units.find(text.substr(digits));
    if (unit == units.end() || digits > 3) throw error("its timescale is unknown");
    tick_us_ = number(text.substr(0, digits)) * unit->second;
  }

  SignalSet read_header() {
    SignalSet declared;
    int strays = 0;
    for (std::string word; strays < kMostStrayWords && next(word);) {
      if (word.find('$') == std::string::npos) {
        ++strays;
        continue;
      }
      const std::vector<std::string> words = section();
      if (word.ends_with("$timescale")) read_timescale(join(words, ""));
      for (const Signal signal : all_signals()) {
        if (word != "$var" || words.size() < 4 || lower(words[3]) != name_of(signal) ||
            declared[signal])
          continue;
        codes_.emplace(words[2], signal);
        declared[signal] = true;
      }
      if (word != "$enddefinitions") continue;
      if (codes_.empty()) throw error("it has none of the panel's signals");
      return declared;
    }
    throw error("it has no $enddefinitions");
  }

  std::istream& in_;
  const std::string& file_;
  double tick_us_ = 1;
  int64_t line_ = 1;
  // Signals that are one net share a code.
  std::multimap<std::string, Signal> codes_;
};

}  // namespace

std::string TraceWriter::header(const PerSignal<double>& initial) const {
  std::string names = "$version gst-lvds $end\n$timescale 1 us $end\n$scope module panel $end\n";
  std::string values = "$upscope $end\n$enddefinitions $end\n#0\n$dumpvars\n";
  for (const Signal signal : all_signals()) {
    if (!signals_[signal]) continue;
    names += cat("$var ", is_wire(signal) ? "wire 1 " : "real 64 ", code_of(signal), ' ',
                 name_of(signal), " $end\n");
    values += value_line(signal, initial[signal]);
  }
  return names + values + "$end\n";
}

std::string TraceWriter::change(Micros now, Signal signal, double value) {
  if (!signals_[signal]) return "";
  if (now <= stamped_) return value_line(signal, value);
  stamped_ = now;
  return cat('#', now.count(), '\n', value_line(signal, value));
}

Micros read_trace(std::istream& in, const std::string& file, const TraceListener& listener) {
  return TraceReader(in, file).read(listener);
}

}  // namespace lvds
