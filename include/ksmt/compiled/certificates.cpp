// A part of the compiled library. The auditor, the writer of certificates and their checker.
#include "ksmt/checker/checker.ipp"
#include "ksmt/proof/audit/auditor.ipp"
#include "ksmt/proof/audit/claims.ipp"
#include "ksmt/proof/audit/oracle.ipp"
#include "ksmt/proof/audit/probe.ipp"
#include "ksmt/proof/log/propagation_checker.ipp"
#include "ksmt/smtlib/certificate.ipp"
