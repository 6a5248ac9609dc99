#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>

#include "tests/virtual_device/machine/storage.hpp"

namespace shoal::virtual_device {

struct Allocation {
  enum Origin { kMalloc, kGlobalVariable, kConstVariable };

  std::uint64_t address = 0;
  std::size_t bytes = 0;
  int device = 0;
  Origin origin = kMalloc;
  Storage storage;

  bool holds(std::uint64_t start, std::size_t count) const {
    return start >= address && count <= bytes && start - address <= bytes - count;
  }
};

// The memory of all devices. Their addresses are pages that the host cannot touch, and the bytes
// live elsewhere. No address is used twice, so a dangling pointer stays invalid.
class GlobalMemory {
 public:
  Allocation& allocate(std::size_t bytes, int device, Allocation::Origin origin);
  void release(std::uint64_t address) { allocations_.erase(address); }

  // The live allocation that holds the whole range, or null.
  Allocation* find(std::uint64_t address, std::size_t bytes);
  // Whether the address is, or once was, in or near an allocation.
  bool is_device_address(std::uint64_t address) const;
  // Says where an address lies, for a message about an access that `find` refused.
  std::string describe_stray(std::uint64_t address) const;
  std::size_t malloc_bytes(int device) const;

 private:
  struct Reservation {
    std::uint64_t end;
    std::uint64_t allocation;
  };
  const Reservation* find_reservation(std::uint64_t address) const;

  std::map<std::uint64_t, Allocation> allocations_;
  std::map<std::uint64_t, Reservation> reservations_;
};

// Makes a host access to `memory` a violation, where it would be a bare segmentation fault.
void report_host_accesses(const GlobalMemory& memory);

}  // namespace shoal::virtual_device
