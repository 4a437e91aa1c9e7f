// Turns a stream in any common encoding into bytes with places. It waits for no more input than it is asked for.
#pragma once

#include <algorithm>
#include <cstdint>
#include <istream>
#include <string>
#include <string_view>

namespace ksmt::detail::script {

struct Place {
  std::uint32_t line = 1;
  std::uint32_t column = 1;
};

/// UTF-16 and UTF-32 come out as UTF-8. The bytes of any other encoding pass unchanged.
class Source {
 public:
  static constexpr int end = -1;

  explicit Source(std::istream& in) : in_(in.rdbuf()) {}

  int peek() { return next_ < buffer_.size() || refill() ? static_cast<unsigned char>(buffer_[next_]) : end; }

  int take() {
    const int c = peek();
    if (c == end) return end;
    ++next_;
    if (c == '\r' || (c == '\n' && previous_ != '\r')) {
      place_ = {place_.line + 1, 1};
    } else if (c != '\n' && (c < 0x80 || c >= 0xC0 || previous_ < 0x80)) {
      ++place_.column;
    }
    previous_ = c;
    return c;
  }

  /// Takes the bytes that have arrived, for as long as they pass a test that only printable ASCII passes.
  template <class Test>
  std::string_view take_run(Test test) {
    const std::string_view rest = std::string_view(buffer_).substr(next_);
    std::size_t length = 0;
    while (length < rest.size() && test(static_cast<unsigned char>(rest[length]))) ++length;
    if (length > 0) previous_ = ' ';
    next_ += length;
    place_.column += static_cast<std::uint32_t>(length);
    return rest.substr(0, length);
  }

  /// Of the byte that `peek` gives.
  [[nodiscard]] Place place() const { return place_; }

 private:
  /// Reads one byte, and whatever else has arrived.
  bool read_some() {
    constexpr std::streamsize chunk = 1 << 14;
    ended_ = ended_ || in_ == nullptr || in_->sgetc() == std::char_traits<char>::eof();
    if (ended_) return false;
    const std::size_t old = raw_.size();
    const std::streamsize wanted = std::clamp<std::streamsize>(in_->in_avail(), 1, chunk);
    raw_.resize(old + static_cast<std::size_t>(wanted));
    raw_.resize(old + static_cast<std::size_t>(in_->sgetn(&raw_[old], wanted)));
    return true;
  }

  /// A script starts with a byte-order mark or an ASCII character, so its first bytes tell the width of a code unit.
  void detect_encoding() {
    while (raw_.size() < 4 && read_some()) {
    }
    const auto zero = [&](std::size_t i) { return i < raw_.size() && raw_[i] == 0; };
    big_endian_ = zero(0) || raw_.starts_with("\xFE\xFF");
    const bool wide = big_endian_ || zero(1) || raw_.starts_with("\xFF\xFE");
    width_ = 1;
    if (wide) width_ = (big_endian_ ? zero(0) && zero(1) : zero(2) && zero(3)) ? 4 : 2;
    if (wide && raw_.size() >= width_ && code_unit(0) == 0xFEFF) raw_.erase(0, width_);
    if (raw_.starts_with("\xEF\xBB\xBF")) raw_.erase(0, 3);
  }

  [[gnu::noinline]] bool refill() {
    if (width_ == 0) detect_encoding();
    buffer_.clear();
    next_ = 0;
    while (buffer_.empty() && (raw_.size() >= width_ || read_some())) {
      if (width_ == 1) {
        buffer_.swap(raw_);
      } else {
        std::size_t used = 0;
        for (; used + width_ <= raw_.size(); used += width_) decode(code_unit(used));
        raw_.erase(0, used);
      }
    }
    return !buffer_.empty();
  }

  [[nodiscard]] std::uint32_t code_unit(std::size_t start) const {
    std::uint32_t unit = 0;
    for (std::size_t i = 0; i < width_; ++i) {
      unit = (unit << 8U) | static_cast<unsigned char>(raw_[start + (big_endian_ ? i : width_ - 1 - i)]);
    }
    return unit;
  }

  void decode(std::uint32_t unit) {
    const bool is_high = unit >> 10U == 0xD800U >> 10U;
    const bool is_low = unit >> 10U == 0xDC00U >> 10U;
    if (high_surrogate_ != 0 && is_low) {
      unit = 0x10000 + ((high_surrogate_ & 0x3FFU) << 10U) + (unit & 0x3FFU);
    } else if (high_surrogate_ != 0) {
      append(high_surrogate_);
    }
    high_surrogate_ = is_high ? unit : 0;
    if (!is_high) append(std::min(unit, 0x10FFFFU));
  }

  void append(std::uint32_t code) {
    unsigned tail = 0;
    for (const std::uint32_t border : {0x80U, 0x800U, 0x10000U}) tail += code >= border ? 1 : 0;
    buffer_ += static_cast<char>(tail == 0 ? code : (0xFF80U >> tail) | (code >> (6 * tail)));
    while (tail-- > 0) buffer_ += static_cast<char>(0x80U | ((code >> (6 * tail)) & 0x3FU));
  }

  std::streambuf* in_;
  std::string raw_;  // read, and not yet decoded
  std::string buffer_;
  std::size_t next_ = 0;
  std::size_t width_ = 0;  // of a code unit; 0 before the first read
  bool big_endian_ = false;
  bool ended_ = false;
  std::uint32_t high_surrogate_ = 0;
  int previous_ = 0;
  Place place_;
};

}  // namespace ksmt::detail::script
