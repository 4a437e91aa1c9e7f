(declare-const x Real)(declare-const y Real)
(assert (= y (* 2 x)))
(assert (> (sin y) (* 2 (sin x) (cos x))))
(check-sat)
