(declare-const x Real)
(assert (<= (- 1) x 1))
(assert (> (* 2 (asin x)) pi))
(check-sat)
