// What every test starts with: Catch2, version 2 or 3, and the term API. The build precompiles it.
#ifndef KSMT_TESTS_TEST_HPP
#define KSMT_TESTS_TEST_HPP

#if __has_include(<catch2/catch_test_macros.hpp>)
#include <catch2/catch_approx.hpp>
#include <catch2/catch_template_test_macros.hpp>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <catch2/generators/catch_generators_range.hpp>
#include <catch2/matchers/catch_matchers_string.hpp>
using Catch::Approx;
using Catch::Matchers::ContainsSubstring;
#else
#include <catch2/catch.hpp>
inline auto ContainsSubstring(const std::string& text) {  // NOLINT(readability-identifier-naming): Catch2 3's name
  return Catch::Matchers::Contains(text);
}
#endif

#include "ksmt/term.hpp"

#endif
