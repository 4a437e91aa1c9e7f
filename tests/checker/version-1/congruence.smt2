(declare-const x Real)(declare-const y Real)
(assert (= x y))
(assert (< (/ x 0) (/ y 0)))
(check-sat)
