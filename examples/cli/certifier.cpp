// Compiles the writer of certificates.
#include "certifier.hpp"

#include <ksmt/certificate.hpp>

namespace cli {

using ksmt::Clause;
using ksmt::Search;

Certifier::Certifier() : inner_(std::make_shared<ksmt::observe::Certificate>(false)) {}

ksmt::detail::ProofSource* Certifier::source() const { return inner_.get(); }

bool Certifier::enabled() const { return inner_->enabled(); }
void Certifier::on_reset(const Search& search) { inner_->on_reset(search); }
void Certifier::on_check(const Search& search) { inner_->on_check(search); }
void Certifier::on_input(const Search& search, const Clause& clause) { inner_->on_input(search, clause); }
void Certifier::on_fact(const Search& search, ksmt::Formula fact) { inner_->on_fact(search, fact); }
void Certifier::on_combination(const Search& search, const ksmt::Combination& step) {
  inner_->on_combination(search, step);
}
void Certifier::on_resolvent(const Search& search, const Clause& clause) { inner_->on_resolvent(search, clause); }
void Certifier::on_lemma(const Search& search, const Clause& lemma) { inner_->on_lemma(search, lemma); }
void Certifier::on_answer(const Search& search, ksmt::Result result) { inner_->on_answer(search, result); }

}  // namespace cli
