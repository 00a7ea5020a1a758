#include "engine/checkpoint/header.hpp"

#include <fmt/core.h>

#include <array>
#include <bit>

#include "engine/core/errors.hpp"

namespace sojourn::checkpoint {
namespace {

static_assert(std::endian::native == std::endian::little, "the words are stored as they are held");

using Word = std::uint64_t;

/// As in PNG, these bytes do not survive being copied as text.
constexpr Word magic =
    std::bit_cast<Word>(std::array{'\x89', 'S', 'O', 'J', '\r', '\n', '\x1a', '\n'});
constexpr Word version = 1;

/// The magic, the version and the header's length.
constexpr std::size_t opening_words = 3;
/// This limit is far more than the results of a model with the most parts, and little enough to
/// read unchecked.
constexpr Word most_words = Word{1} << 24U;

void append(std::vector<Word>& words, const std::vector<double>& numbers) {
  words.push_back(numbers.size());
  for (const double number : numbers) words.push_back(std::bit_cast<Word>(number));
}

std::vector<Word> words_of(const Header& header) {
  std::vector<Word> words{magic,
                          version,
                          0,
                          header.subject.value,
                          header.chain.value,
                          header.iterate.rows,
                          header.iterate.width,
                          header.checksum_of_values.value};
  append(words, header.iterate.numbers);
  words.push_back(header.results.size());
  for (const auto& [chain, numbers] : header.results) {
    words.push_back(chain);
    append(words, numbers);
  }
  words[opening_words - 1] = words.size() + 1;
  words.push_back(Fingerprint::of_row(0, words).value);
  return words;
}

class WordReader {
 public:
  explicit WordReader(std::span<const Word> words) : words_(words) {}

  Word word() {
    if (words_.empty()) refuse_as_damaged("its header ends early");
    const Word first = words_.front();
    words_ = words_.subspan(1);
    return first;
  }

  std::vector<double> numbers() {
    std::vector<double> all;
    for (Word left = word(); left > 0; --left) all.push_back(std::bit_cast<double>(word()));
    return all;
  }

 private:
  std::span<const Word> words_;
};

std::vector<Word> first_words(const RawFile& file, Word count) {
  if (count > file.size() / sizeof(Word)) refuse_as_damaged("it is cut short");
  std::vector<Word> words(count);
  file.read(0, std::as_writable_bytes(std::span(words)));
  return words;
}

/// Returns the header's words, checked and without their checksum.
std::vector<Word> checked_words(const RawFile& file) {
  if (file.size() < sizeof magic || first_words(file, 1).front() != magic) {
    throw InputError(
        "this is not a checkpoint of sojourn, or its start is damaged; name another file");
  }
  const std::vector<Word> opening = first_words(file, opening_words);
  if (opening[1] > version) {
    throw InputError(
        fmt::format("this checkpoint has format version {}, and this sojourn reads only version "
                    "{}; use a later one, or name another file",
                    opening[1], version));
  }
  const Word length = opening.back();
  if (length <= opening_words || length > most_words) refuse_as_damaged("its header is not valid");
  std::vector<Word> words = first_words(file, length);
  const Fingerprint checksum{words.back()};
  words.pop_back();
  if (Fingerprint::of_row(0, words) != checksum) refuse_as_damaged("its header fails its checksum");
  return words;
}

}  // namespace

void refuse_as_damaged(std::string_view sign) {
  throw InputError(fmt::format(
      "this checkpoint is damaged: {}; remove it to start afresh, or name another file", sign));
}

Header Header::read(const RawFile& file) {
  const std::vector<Word> words = checked_words(file);
  WordReader reader{std::span{words}.subspan(opening_words)};
  Header header{.subject = {reader.word()},
                .chain = {reader.word()},
                .iterate = {.rows = reader.word(), .width = reader.word()},
                .checksum_of_values = {reader.word()}};
  header.iterate.numbers = reader.numbers();
  for (Word left = reader.word(); left > 0; --left) {
    const Word chain = reader.word();
    header.results[chain] = reader.numbers();
  }
  if (header.bytes() != (words.size() + 1) * sizeof(Word)) {
    refuse_as_damaged("its header is not valid");
  }
  const std::uint64_t room = file.size() - header.bytes();
  const IterateShape& shape = header.iterate;
  if (shape.width > 0 && shape.rows > room / sizeof(double) / shape.width) {
    refuse_as_damaged("it is cut short");
  }
  if (room != shape.values() * sizeof(double)) refuse_as_damaged("it is too long");
  return header;
}

void Header::write(const RawFile& file) const {
  const std::vector<Word> words = words_of(*this);
  file.write(0, std::as_bytes(std::span(words)));
}

std::uint64_t Header::bytes() const { return words_of(*this).size() * sizeof(Word); }

}  // namespace sojourn::checkpoint
