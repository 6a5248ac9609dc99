#pragma once

#include <bit>
#include <concepts>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <vector>

#include "host/support/errors.hpp"

// The encoding of messages and checkpoints. It uses no library, because stored files depend on it
// and a library's update could change it. A whole number is written seven bits to a byte, the
// lowest first; a double as its eight bytes; a list as its length and its elements; and a struct as
// its kFields.

namespace shoal::sharing {

static_assert(std::endian::native == std::endian::little);

/// A tuple of pointers to a struct's members, in the order in which they are encoded.
template <class Struct>
inline constexpr std::nullptr_t kFields = nullptr;

template <class First, class Second>
inline constexpr auto kFields<std::pair<First, Second>> =
    std::tuple{&std::pair<First, Second>::first, &std::pair<First, Second>::second};

template <class T>
concept WholeNumber = std::unsigned_integral<T> || std::is_enum_v<T>;

class Malformed : public RunError {
 public:
  Malformed()
      : RunError("a message or a stored record is not what this version of Shoal expects") {}
};

class Encoder {
 public:
  template <class T>
  void write(const T& value) {
    if constexpr (WholeNumber<T>) {
      auto rest = static_cast<std::uint64_t>(value);
      for (; rest >= 0x80; rest >>= 7) bytes_.push_back(static_cast<char>(rest | 0x80));
      bytes_.push_back(static_cast<char>(rest));
    } else if constexpr (std::same_as<T, double>) {
      bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (std::convertible_to<T, std::string_view>) {
      write(value.size());
      bytes_.append(value);
    } else if constexpr (std::ranges::range<T>) {
      write(value.size());
      for (const auto& element : value) write(element);
    } else {
      std::apply([&](auto... member) { (write(value.*member), ...); }, kFields<T>);
    }
  }

  std::string bytes() && { return std::move(bytes_); }

 private:
  std::string bytes_;
};

/// Reads what Encoder wrote. Throws Malformed rather than read past the end.
class Decoder {
 public:
  explicit Decoder(std::string_view bytes) : rest_(bytes) {}

  template <class T>
  T next() {
    T value{};
    read(value);
    return value;
  }

  bool is_done() const { return rest_.empty(); }

 private:
  template <class T>
  void read(T& value) {
    if constexpr (WholeNumber<T>) {
      value = static_cast<T>(whole_number());
    } else if constexpr (std::same_as<T, double>) {
      take(sizeof value).copy(reinterpret_cast<char*>(&value), sizeof value);
    } else if constexpr (std::convertible_to<T, std::string_view>) {
      value = take(whole_number());
    } else {
      std::apply([&](auto... member) { (read(value.*member), ...); }, kFields<T>);
    }
  }

  template <class T>
  void read(std::vector<T>& list) {
    const std::uint64_t size = whole_number();
    if (size > rest_.size()) throw Malformed();
    list.resize(size);
    for (T& element : list) read(element);
  }

  template <class T>
  void read(std::set<T>& set) {
    for (T& element : next<std::vector<T>>()) set.insert(std::move(element));
  }

  template <class Key, class T>
  void read(std::map<Key, T>& map) {
    for (auto& entry : next<std::vector<std::pair<Key, T>>>()) map.insert(std::move(entry));
  }

  std::uint64_t whole_number() {
    std::uint64_t number = 0;
    for (int shift = 0; shift < 64; shift += 7) {
      const std::uint64_t byte = static_cast<unsigned char>(take(1).front());
      number |= (byte & 0x7F) << shift;
      if (byte < 0x80) return number;
    }
    throw Malformed();
  }

  std::string_view take(std::uint64_t size) {
    if (size > rest_.size()) throw Malformed();
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  std::string_view rest_;
};

template <class... T>
std::string encode(const T&... values) {
  Encoder encoder;
  (encoder.write(values), ...);
  return std::move(encoder).bytes();
}

template <class T>
T decode(std::string_view bytes) {
  Decoder decoder(bytes);
  T value = decoder.next<T>();
  if (!decoder.is_done()) throw Malformed();
  return value;
}

}  // namespace shoal::sharing
