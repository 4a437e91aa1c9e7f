// Methods: the policies that work on whole constraints, and lists of them.
#pragma once

#include <memory>

#include "ksmt/method/step.hpp"
#include "ksmt/policy/concepts.hpp"

namespace ksmt {

/// One object is made for each system, or else one for each check, when its first turn comes. Each call does a slice
/// of work, until `effort.spent()`.
template <class M>
concept MethodPolicy = (std::constructible_from<M, const System&> ||
                        std::constructible_from<M, const Search&>)&&requires(M method, Effort& effort) {
  { method(effort) } -> std::convertible_to<Step>;
};

namespace method {

/// Methods, and lists of methods. One that is named twice runs once.
template <class... Methods>
struct All {};

}  // namespace method

namespace detail {

/// A method's object without its type.
class AnyMethod {
 public:
  virtual ~AnyMethod() = default;
  virtual Step operator()(Effort& effort) = 0;
};

template <class M>
class MethodObject final : public AnyMethod {
 public:
  explicit MethodObject(const auto& view) : method_(view) {}
  Step operator()(Effort& effort) override { return method_(effort); }

 private:
  M method_;
};

/// A method's class as a value.
struct MethodType {
  std::string_view name;
  bool takes_system;
  std::unique_ptr<AnyMethod> (*make)(const System* system, const Search& search);
  bool reads_assertions = false;
  Interval (*range)(Term term, std::span<const Formula> formulas, Effort& effort) = nullptr;
};

template <class M>
std::unique_ptr<AnyMethod> make_method([[maybe_unused]] const System* system, [[maybe_unused]] const Search& search) {
  if constexpr (std::constructible_from<M, const System&>) {
    return std::make_unique<MethodObject<M>>(*system);
  } else {
    return std::make_unique<MethodObject<M>>(search);
  }
}

[[gnu::noinline]] inline void add_once(std::vector<MethodType>& types, const MethodType& type) {
  const auto is_it = [&](const MethodType& other) { return other.make == type.make; };
  if (std::none_of(types.begin(), types.end(), is_it)) types.push_back(type);
}

/// The list that a type is, or derives from; else the list of that one method.
template <class... Methods>
method::All<Methods...> as_list(const method::All<Methods...>* /*list*/);

template <class M>
void add_method_types(std::vector<MethodType>& types) {
  if constexpr (requires(const M* m) { as_list(m); }) {
    [&]<class... Members>(method::All<Members...> /*list*/) {
      (add_method_types<Members>(types), ...);
    }(decltype(as_list(std::declval<const M*>()))());
  } else {
    static_assert(MethodPolicy<M>,
                  "each of the Methods needs `explicit Method(const ksmt::System&)` and "
                  "`ksmt::Step operator()(ksmt::Effort&)`");
    if constexpr (MethodPolicy<M>) {
      MethodType type{name_of<M>(), std::constructible_from<M, const System&>, make_method<M>};
      if constexpr (requires { requires M::reads_assertions && !std::constructible_from<M, const System&>; }) {
        type.reads_assertions = true;
        if constexpr (requires { type.range = M::range; }) type.range = M::range;
      }
      add_once(types, type);
    }
  }
}

struct RefutingMethods;
struct MethodsOnTheSearch;

/// How far a search for a refutation has come.
enum class Progress : std::uint8_t { going, refuted, stuck };

inline Step refuted_by(const Premises& indices) {
  return Step::refuted(std::vector<std::size_t>(indices.begin(), indices.end()), Justification::automatic());
}

}  // namespace detail
}  // namespace ksmt
