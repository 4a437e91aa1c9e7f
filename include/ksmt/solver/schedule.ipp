// The definitions for schedule.hpp.
#pragma once

#include "ksmt/solver/schedule.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt {

KSMT_INLINE Share& Schedule::operator[](std::string_view method) {
  for (auto& [name, share] : rows_) {
    if (name == method) return share;
  }
  return rows_.emplace_back(method, Share()).second;
}

KSMT_INLINE Share Schedule::operator[](std::string_view method) const {
  for (const auto& [name, share] : rows_) {
    if (name == method) return share;
  }
  return {};
}

KSMT_INLINE bool Schedule::contains(std::string_view method) const {
  return std::any_of(rows_.begin(), rows_.end(), [&](const auto& row) { return row.first == method; });
}

}  // namespace ksmt
