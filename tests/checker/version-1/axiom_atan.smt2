(declare-const x Real)
(assert (>= (* 2 (atan x)) pi))
(check-sat)
