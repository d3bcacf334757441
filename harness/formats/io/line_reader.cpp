#include "harness/formats/io/line_reader.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <utility>

#include <fcntl.h>
#include <unicode/ucnv.h>
#include <unicode/unistr.h>
#include <unistd.h>

#include "harness/formats/io/input_error.hpp"

namespace hearsay {

LineReader::LineReader(const std::string& path) : name_(path == "-" ? "standard input" : path) {
  if (path != "-") descriptor_ = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0) throw InputError(path + ": " + std::strerror(errno));
}

LineReader::~LineReader() {
  if (descriptor_ != STDIN_FILENO) ::close(descriptor_);
}

void LineReader::fail(std::string_view cause) const {
  throw InputError(name_, std::max<std::size_t>(line_number_, 1), cause);
}

std::optional<std::string_view> LineReader::next() {
  while (start_ == text_.size()) {
    if (!read_more()) return std::nullopt;
  }
  ++line_number_;
  std::size_t length = 0;
  do {
    length = std::min(text_.find('\n', start_ + length), text_.size()) - start_;
    line_was_ended_ = start_ + length < text_.size();
    if (length > max_line_bytes) fail("the line is longer than the limit of 64 MiB");
  } while (!line_was_ended_ && read_more());
  const std::string_view line = std::string_view(text_).substr(start_, length);
  start_ += length + (line_was_ended_ ? 1 : 0);
  return line;
}

bool LineReader::read_more() {
  text_.erase(0, std::exchange(start_, 0));
  std::array<char, std::size_t{64} << 10> chunk;
  std::size_t size = 0;
  // A byte-order mark has up to four bytes. Ctrl-C ends the input, so that what came is judged.
  for (ssize_t got = 1; got > 0 && size < (at_start_ ? 4U : 1U);
       size += std::max<ssize_t>(got, 0)) {
    got = ::read(descriptor_, chunk.data() + size, chunk.size() - size);
    if (got < 0 && errno != EINTR) throw InputError(name_ + ": " + std::strerror(errno));
  }
  std::string_view bytes(chunk.data(), size);
  if (std::exchange(at_start_, false)) bytes.remove_prefix(choose_encoding(bytes));
  const std::string in_utf8 = converter_ ? decoded(bytes) : "";
  if (converter_) bytes = in_utf8;
  if (!after_return_ && bytes.find('\r') == std::string::npos) text_ += std::exchange(bytes, {});
  for (const char c : bytes) {
    if (!std::exchange(after_return_, c == '\r') || c != '\n') text_ += c == '\r' ? '\n' : c;
  }
  return size > 0;
}

std::size_t LineReader::choose_encoding(std::string_view start) {
  if (start.starts_with("\x1f\x8b")) fail("this is gzip data: unpack it first");
  if (start.starts_with("PK\3\4")) {
    fail("this is a zip archive or a spreadsheet: unpack it, or save it as text");
  }
  UErrorCode error = U_ZERO_ERROR;
  int mark = 0;
  const char* name =
      ucnv_detectUnicodeSignature(start.data(), static_cast<int>(start.size()), &mark, &error);
  // Without a mark, UTF-16 shows in the zero byte of its first character.
  if (name == nullptr && start.size() > 1 && (start[0] == 0) != (start[1] == 0)) {
    name = start[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  }
  if (name == nullptr || std::strcmp(name, "UTF-8") == 0) return mark;
  converter_.reset(ucnv_open(name, &error), ucnv_close);
  ucnv_setToUCallBack(converter_.get(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &error);
  return mark;
}

std::string LineReader::decoded(std::string_view bytes) const {
  std::u16string units(2 * bytes.size() + 2, 0);
  char16_t* end = units.data();
  const char* next = bytes.data();
  UErrorCode error = U_ZERO_ERROR;
  ucnv_toUnicode(converter_.get(), &end, end + units.size(), &next, next + bytes.size(), nullptr,
                 /*flush=*/0, &error);
  std::string text;
  icu::UnicodeString(units.data(), static_cast<int>(end - units.data())).toUTF8String(text);
  if (error <= U_ZERO_ERROR) return text;
  const std::size_t line = line_number_ + (text_.empty() ? 1 : 0) + std::ranges::count(text, '\n');
  throw InputError(name_, line, "these bytes are no character in the file's encoding");
}

}  // namespace hearsay
