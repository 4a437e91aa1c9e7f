; every kind of term
(declare-const x Real) (declare-const |y z| Real) (declare-const p Bool)
(define-fun f ((a Real) (b Bool)) Real (ite b (^ a 2) (/ (- a) 3 x)))
(assert (let ((u (f x p)) (v (+ x -4 .5 (* 2 |y z|)))) (and (<= u v pi) (distinct u v 1) (xor p (= p true)))))
(assert (or false (>= (log (exp (sqrt x)) 2) (atan2 (min x 1) (pow (abs x) 1.5)) (sec (arcsin ((floor x)))))))
(declare-sort U 0)(declare-fun g (U Int) U)(declare-const u U)
(assert (forall ((n Int [0, 3]) (v U)) (exists ((r Real)) (or (= (g v (mod n 2)) u) ((_ divisible 3) (to_int r))))))
(minimize (div 7 2))
