#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>

#include "host/output/document.hpp"
#include "host/python/listener.hpp"

// A document's tree as Python objects. No number passes through text on the way.

namespace shoal::python {

/// Numbers that are not finite count as undefined, as they do in the document's text.
inline bool is_undefined(const Json& value) {
  return value.is_null() || (value.is_number_float() && !std::isfinite(value.get<double>()));
}

template <class T, class Convert>
nanobind::object array_of(const Json& list, const Convert& convert) {
  auto items = std::make_unique<T[]>(list.size());
  std::ranges::transform(list, items.get(), convert);
  const nanobind::capsule owner(items.get(),
                                [](void* data) noexcept { delete[] static_cast<T*>(data); });
  return nanobind::ndarray<nanobind::numpy, T>(items.release(), {list.size()}, owner).cast();
}

/// An invalid object if the list is empty, or holds more than numbers.
inline nanobind::object numpy_array(const Json& list) {
  const auto all = [&](auto is_kind) { return std::all_of(list.begin(), list.end(), is_kind); };
  if (list.empty()) return {};
  if (all([](const Json& item) { return item.is_boolean(); }))
    return array_of<bool>(list, [](const Json& item) { return item.get<bool>(); });
  if (all([](const Json& item) { return item.is_number_integer(); }))
    return array_of<std::int64_t>(list, [](const Json& item) { return item.get<std::int64_t>(); });
  if (all([](const Json& item) { return item.is_number() || item.is_null(); }))
    return array_of<double>(
        list, [](const Json& item) { return is_undefined(item) ? NAN : item.get<double>(); });
  return {};
}

/// With `arrays`, each list of numbers becomes a NumPy array.
inline nanobind::object to_python(const Json& value, bool arrays) {
  if (value.is_object()) {
    nanobind::dict fields;
    for (const auto& [name, item] : value.items()) fields[decoded(name)] = to_python(item, arrays);
    return fields;
  }
  if (value.is_array()) {
    if (nanobind::object array = arrays ? numpy_array(value) : nanobind::object()) return array;
    nanobind::list items;
    for (const Json& item : value) items.append(to_python(item, arrays));
    return items;
  }
  if (is_undefined(value)) return nanobind::none();
  if (value.is_string()) return decoded(value.get_ref<const std::string&>());
  if (value.is_boolean()) return nanobind::bool_(value.get<bool>());
  if (value.is_number_unsigned()) return nanobind::int_(value.get<std::uint64_t>());
  if (value.is_number_integer()) return nanobind::int_(value.get<std::int64_t>());
  return nanobind::float_(value.get<double>());
}

}  // namespace shoal::python
