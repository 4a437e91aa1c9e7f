// What one check is asked, and what it answers.
#pragma once

#include "ksmt/model/model.hpp"
#include "ksmt/solver/options.hpp"
#include "ksmt/support/result.hpp"

namespace ksmt::detail {

struct Query {
  std::span<const Formula> permanent;  ///< the assertions outside all scopes; later queries only add to them
  std::span<const Formula> scoped;
  std::span<const Formula> assumptions;
  const Options& options;
};

struct Answer {
  Result result = Result::unknown;
  Reason reason = Reason::none;
  std::optional<Model> model{};
  std::vector<Formula> core{};
};

}  // namespace ksmt::detail
