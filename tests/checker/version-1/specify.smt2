(declare-const x Real)
(assert (= (/ 1 x) 7))
(assert (= x 0))
(check-sat)
