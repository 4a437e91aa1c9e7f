// Certificates: the observer that writes them, and the checker that reads them.
#pragma once

#include "ksmt/smtlib/certificate.hpp"
