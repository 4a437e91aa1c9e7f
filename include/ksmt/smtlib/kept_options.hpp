// Lets a command change the options of a solver for a while.
#pragma once

#include "ksmt/solver/options.hpp"

namespace ksmt::detail::script {

/// Puts options back as they were, at the end of its life.
class KeptOptions {
 public:
  explicit KeptOptions(Options& options) : options_(options), kept_(options) {}
  KeptOptions(const KeptOptions&) = delete;
  KeptOptions& operator=(const KeptOptions&) = delete;
  ~KeptOptions() { options_ = std::move(kept_); }

 private:
  Options& options_;
  Options kept_;
};

}  // namespace ksmt::detail::script
