% Names with a standing of their own.

% The system's functions, which `assert` may not define. Any other built-in yields to a program's own use of its name.
system_functions('== funcall apply negation-as-failure functionp error throw eval cons list list* car cdr caar cadr cdar cddr \
cadar caadr caddr cdddr cadddr first second third fourth rest nthcdr nth last butlast append copy-list reverse nreverse memq \
member assq assoc position remove nconc acons identity find count make-list index rplaca rplacd null not consp atom listp \
symbolp undefp eq eql equal mapcar mapc mapcan remove-if remove-if-not find-if some every reduce sort + - * / 1+ 1- abs min max \
mod rem floor ceiling truncate round float gcd lcm expt sqrt log exp sin cos atan ash logand logior logxor random = /= < > <= >= \
zerop plusp minusp evenp oddp numberp integerp floatp make-instance slot-value class-of typep length subseq vector make-array \
make-vector aref vector-list string string-append string-length substring char string-upcase string-downcase symbol-name \
intern parse-number vectorp stringp string= string< print princ prin1 write terpri format read-line get-internal-run-time exit').

% The forms that no predicate of another file hides.
system_forms('== quote function if when unless not and or cond case progn prog1 let let* lambda declare catch ignore-errors block \
return exit-loop return-from loop :while :until while for dolist dotimes do do* ! setq setf push pop incf decf defvar \
defparameter defun define assert &+ &+dyn Hclauses hclauses defclass defmethod deflogic-method within-class').

% The forms and functions of Common Lisp that users may look for in vain.
absent_names('tagbody go prog prog* progv symbol-macrolet define-symbol-macro handler-bind restart-case restart-bind \
invoke-restart cerror defgeneric defpackage in-package deftype defsetf define-modify-macro define-setf-expander \
define-compiler-macro with-slots with-accessors with-open-file with-open-stream with-input-from-string \
with-hash-table-iterator read-from-string load-time-value complex rational numerator denominator').

% The predicates that built-ins call on their rare paths, and that may stand in a condition all the same.
harmless('other_char list_length is_of_class all_differ').

is_listed(Name, Names) :- atomic_list_concat(Each, ' ', Names), memberchk(Name, Each).
