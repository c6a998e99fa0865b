;;;; The dynamic workloads as CLOS generic functions, for `sbcl --script`.
;;;; c/main.c describes the command line.

(declaim (optimize (speed 1) (safety 1) (debug 0)))

(defun make-generator (state)
  (lambda () (setf state (mod (* state 48271) 2147483647))))

(defun populate (classes make)
  "A thousand objects, each made by calling MAKE on one of CLASSES and its number."
  (let ((next (make-generator 1)))
    (coerce (loop for i from 1 to 1000
                  collect (funcall make (elt classes (mod (funcall next) (length classes))) i))
            'simple-vector)))

;;; dispatch4 and dispatch16

(defclass shape () ((size :initarg :size :type double-float)))
(defgeneric area (shape))

(macrolet ((define-shapes (&rest names)
             `(progn
                (defparameter *shape-classes* ',names)
                ,@(loop for name in names
                        for factor from 1.5d0
                        collect `(defclass ,name (shape) ())
                        collect `(defmethod area ((s ,name))
                                   (* ,factor (the double-float (slot-value s 'size))))))))
  (define-shapes s1 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 s12 s13 s14 s15 s16))

(defun shapes-workload (kinds)
  (let ((shapes (populate (subseq *shape-classes* 0 kinds)
                          (lambda (class i) (make-instance class :size (float i 1d0))))))
    (declare (simple-vector shapes))
    (lambda ()
      (loop repeat 2000
            sum (loop for shape across shapes
                      sum (the double-float (area shape)) of-type double-float)
              of-type double-float))))

;;; collide

(defclass body () ((mass :initarg :mass :type fixnum)))
(defclass rock (body) ())
(defclass ship (body) ())
(defclass r1 (rock) ())
(defclass r2 (rock) ())
(defclass r3 (rock) ())
(defclass r4 (rock) ())
(defclass v1 (ship) ())
(defclass v2 (ship) ())
(defclass v3 (ship) ())
(defclass v4 (ship) ())

;; A macro, because SBCL makes SLOT-VALUE fast only on a method's own parameters.
(defmacro mass (body) `(the fixnum (slot-value ,body 'mass)))

(defgeneric hit (a b)
  (:method ((a rock) (b rock)) (+ (mass a) (mass b)))
  (:method ((a rock) (b ship)) (- (mass a) (mass b)))
  (:method ((a ship) (b rock)) (+ (* 2 (mass a)) (mass b)))
  (:method ((a ship) (b ship)) (* (mass a) (mass b)))
  (:method ((a r1) (b rock)) (* 3 (mass a)))
  (:method ((a r1) (b r2)) (* 5 (mass b)))
  (:method ((a rock) (b v1)) (+ (mass a) 7))
  (:method ((a v2) (b ship)) (+ (mass b) 11))
  (:method ((a v3) (b r4)) (- (mass a) 13)))

(defun collide-workload ()
  (let ((bodies (populate '(r1 r2 r3 r4 v1 v2 v3 v4)
                          (lambda (class i) (make-instance class :mass i)))))
    (declare (simple-vector bodies))
    (lambda ()
      (loop repeat 2000
            sum (loop for i from 1 below (length bodies)
                      sum (the fixnum (hit (aref bodies (1- i)) (aref bodies i))) of-type fixnum)))))

;;; evaluate

(defclass literal () ((value :initarg :value)))
(defclass unknown () ())
(defclass halve () ((a :initarg :a)))
(defclass binary () ((a :initarg :a) (b :initarg :b)))
(defclass plus (binary) ())
(defclass minus (binary) ())
(defclass mean (binary) ())

(defmacro operand (term slot x) `(the double-float (evaluate (slot-value ,term ',slot) ,x)))

(defgeneric evaluate (term x)
  (:method ((term literal) x) (slot-value term 'value))
  (:method ((term unknown) x) x)
  (:method ((term plus) x) (+ (operand term a x) (operand term b x)))
  (:method ((term minus) x) (- (operand term a x) (operand term b x)))
  (:method ((term mean) x) (* 0.5d0 (+ (operand term a x) (operand term b x))))
  (:method ((term halve) x) (* 0.5d0 (operand term a x))))

(defun grow (depth next)
  (let ((pick (mod (funcall next) 4)))
    (cond ((and (zerop depth) (< pick 2)) (make-instance 'unknown))
          ((zerop depth) (make-instance 'literal :value (float pick 1d0)))
          ((= pick 3) (make-instance 'halve :a (grow (1- depth) next)))
          (t (make-instance (elt '(plus minus mean) pick)
                            :a (grow (1- depth) next)
                            :b (grow (1- depth) next))))))

(defun evaluate-workload ()
  (let ((tree (grow 11 (make-generator 7))))
    (lambda () (loop for i from 1 to 2000 sum (evaluate tree (/ i 1000d0))))))

;;; Timing

(defun nanoseconds-now ()
  "The time of day, as GET-INTERNAL-REAL-TIME ticks only every few milliseconds."
  (multiple-value-bind (seconds microseconds) (sb-ext:get-time-of-day)
    (* 1000 (+ (* 1000000 seconds) microseconds))))

(destructuring-bind (name) (rest sb-ext:*posix-argv*)
  (let ((work (cond ((string= name "dispatch4") (shapes-workload 4))
                    ((string= name "dispatch16") (shapes-workload 16))
                    ((string= name "collide") (collide-workload))
                    ((string= name "evaluate") (evaluate-workload))
                    (t (sb-ext:exit :code 3)))))
    (format t "~,16,,,,,'eE~%" (float (funcall work) 1d0))
    (loop do (finish-output)
          while (read-line *standard-input* nil)
          do (let ((start (nanoseconds-now)))
               (funcall work)
               (format t "~D~%" (- (nanoseconds-now) start))))))
