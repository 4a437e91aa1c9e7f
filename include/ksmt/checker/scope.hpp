// What the names of terms and of sorts stand for.
#pragma once

#include "ksmt/checker/terms.hpp"

namespace ksmt::detail::checker {

/// The text may be well formed, but it needs a theory that the checker lacks.
struct Foreign : Failure {
  Foreign() : Failure{"a term is of a theory that the checker lacks"} {}
};

/// Whether the word is one of these, which have a space before and after each.
inline bool is_among(const std::string& word, std::string_view words) {
  return word.size() < 40 && word.find(' ') == std::string::npos && words.find(' ' + word + ' ') != std::string::npos;
}

inline bool is_reserved(const Sexp& s) {
  return !s.is_quoted && is_among(s.text, " ! _ as exists forall let match par ");
}

/// Of something that is being declared or bound.
inline const std::string& name_of(const Sexp& s) {
  require(s.is_symbol && !s.is_numeral() && !is_reserved(s), "a name was expected");
  return s.text;
}

/// Names in the order of their binding, with later ones hiding earlier ones.
template <class Value>
class Scope {
 public:
  struct Entry {
    Value value;
    std::size_t* position;  // of its name
    std::size_t hidden;     // what that was before
  };

  explicit Scope(Meter& meter) : holding_(meter) {}

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] const std::deque<Entry>& entries() const { return entries_; }

  /// The name must differ from those that have been bound since there were `group`.
  void bind(const std::string& name, Value value, std::size_t group = many) {
    if (!positions_.contains(name)) holding_.add(200 + name.size());
    std::size_t& position = positions_[name];
    if (position > group) throw Failure{"'" + name.substr(0, 80) + "' is declared twice"};
    entries_.push_back({std::move(value), &position, std::exchange(position, size() + 1)});
  }

  void add_nameless(Value value) { entries_.push_back({std::move(value), &nameless_, 0}); }

  void unbind(std::size_t kept) {
    for (; size() > kept; entries_.pop_back()) *entries_.back().position = entries_.back().hidden;
  }

  /// Of a name that is bound, counting from 1.
  [[nodiscard]] std::size_t position_of(const std::string& name) const { return positions_.at(name); }

  [[nodiscard]] const Value* find(const std::string& name) const {
    const auto found = positions_.find(name);
    return found == positions_.end() || found->second == 0 ? nullptr : &entries_[found->second - 1].value;
  }

 private:
  std::unordered_map<std::string, std::size_t> positions_;  // counting from 1
  std::deque<Entry> entries_;
  std::size_t nameless_ = 0;
  Holding holding_;
};

struct SortName {
  std::optional<Sort> sort{};  ///< empty for one that the checker lacks
  std::size_t arity = 0;
  std::size_t parameter = 0;  ///< if it stands for one of its parameters, which, counting from 1
};

struct Sorts : Scope<SortName> {
  SortName resolve(const Sexp& root) const {
    for (std::vector<const Sexp*> open{&root}; !open.empty();) {
      const Sexp& s = *open.back();
      open.pop_back();
      require(head_of(s).arity + 1 == std::max<std::size_t>(s.size(), 1) || s.starts_with("_"), "a sort is malformed");
      if (s.is_list && !s[0].is("_")) open.insert(open.end(), s.items.begin() + 1, s.items.end());
    }
    const Sexp* s = &root;
    while (s->is_list && head_of(*s).parameter > 0) s = s->items[head_of(*s).parameter];
    return head_of(*s);
  }

  /// dReal's sort of the integers 0 and 1, which only a variable can have.
  [[nodiscard]] bool is_binary(const Sexp& s) const { return s.is_symbol && s.text == "Binary" && !find(s.text); }

  Sort supported(const Sexp& s) const {
    if (const std::optional<Sort> sort = resolve(s).sort) return *sort;
    throw Foreign();
  }

  [[nodiscard]] SortName head_of(const Sexp& s) const {
    if (s.size() > 2 && s[0].is("_")) return {};
    const Sexp& head = s.size() > 1 && !s.is_bracketed ? s[0] : s;
    require(head.is_symbol && !head.is_numeral() && !s.starts_with("_"), "a sort was expected");
    if (const SortName* known = find(head.text)) return *known;
    if (head.is("->") && s.size() > 2) return {{}, s.size() - 1};
    if (head.text == "Real" || head.text == "Int") return {head.text == "Real" ? Sort::real : Sort::integer};
    if (head.text == "Bool") return {Sort::boolean};
    if (is_among(head.text, " Seq Set List RegEx Array ")) return {{}, head.text == "Array" ? 2U : 1U};
    require(is_among(head.text, " String RegLan RoundingMode Float16 Float32 Float64 Float128 "), "a sort is unknown");
    return {};
  }
};

}  // namespace ksmt::detail::checker
