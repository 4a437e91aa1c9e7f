// Calls a method that may be a user's, and keeps its row of the statistics.
#pragma once

#include <exception>

#include "ksmt/method/concept.hpp"
#include "ksmt/solver/statistics.hpp"

namespace ksmt::detail {

inline std::string complaint(std::string_view method, std::string_view cause) {
  return std::string("the method '").append(method).append("' ").append(cause);
}

/// Makes the method's object first, if there is none. The system is null for one on the whole search.
inline Step call_method(std::unique_ptr<AnyMethod>& method, const MethodType& type, const System* system,
                        const Search& search) {
  try {
    if (!method) method = type.make(system, search);
    return (*method)(search.effort());
  } catch (const LimitError&) {
    return Step::gave_up();
  } catch (const TooHard&) {
    return Step::gave_up();
  } catch (const Stopped&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    std::throw_with_nested(Error(complaint(type.name, "threw: ") + error.what()));
  } catch (...) {
    std::throw_with_nested(Error(complaint(type.name, "threw something that is no std::exception")));
  }
}

inline MethodStatistics& row_of(Statistics& statistics, std::string_view method) {
  std::vector<MethodStatistics>& rows = statistics.methods;
  const auto row = std::find_if(rows.begin(), rows.end(), [&](const MethodStatistics& s) { return s.name == method; });
  return row != rows.end() ? *row : rows.emplace_back(MethodStatistics{std::string(method)});
}

}  // namespace ksmt::detail
