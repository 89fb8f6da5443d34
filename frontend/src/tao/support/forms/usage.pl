% usage(Name, Text): every special form, with what a message says about one that is malformed.
usage(quote, '(quote FORM)').
usage(function, '(function NAME) or (function (lambda ...))').
usage(if, '(if TEST THEN ELSE...)').
usage(when, '(when TEST FORM...)').
usage(unless, '(unless TEST FORM...)').
usage(not, '(not FORM)').
usage(and, '(and FORM...)').
usage(or, '(or FORM...)').
usage(cond, '(cond (TEST FORM...)...)').
usage(case, '(case KEY (KEYS FORM...)...)').
usage(progn, '(progn FORM...)').
usage(prog1, '(prog1 FIRST FORM...)').
usage(let, '(let (VARIABLE or (VARIABLE VALUE)...) FORM...)').
usage('let*', '(let* (VARIABLE or (VARIABLE VALUE)...) FORM...)').
usage(lambda, '(lambda (PARAMETER...) FORM...)').
usage(declare, '(declare (special VARIABLE...))').
usage(catch, '(catch TAG FORM...)').
usage('ignore-errors', '(ignore-errors FORM...)').
usage(block, '(block NAME FORM...)').
usage(return, '(return [VALUE])').
usage('exit-loop', '(exit-loop [VALUE])').
usage('return-from', '(return-from NAME [VALUE])').
usage('$ repeat', '(loop FORM...)').
usage(loop, '(loop [(&aux VARIABLE...)] [(:init FORM...)] FORM...), which (:while TEST), (:until TEST) or (return) ends; or (loop for VARIABLE from FIRST to LAST do FORM...)').
usage(':while', '(:while TEST RESULT...)').
usage(':until', '(:until TEST RESULT...)').
usage(while, '(while TEST FORM...)').
usage(for, '(for VARIABLE LIST FORM...)').
usage(dolist, '(dolist (VARIABLE LIST [RESULT]) FORM...)').
usage(dotimes, '(dotimes (VARIABLE COUNT [RESULT]) FORM...)').
usage(do, '(do ((VARIABLE FIRST [NEXT])...) (TEST RESULT...) FORM...)').
usage('do*', '(do* ((VARIABLE FIRST [NEXT])...) (TEST RESULT...) FORM...)').
usage(!, '(!PLACE VALUE), where PLACE is a variable, [OBJECT SLOT], or a call such as (aref VECTOR INDEX)').
usage(setq, '(setq VARIABLE VALUE...)').
usage(setf, '(setf PLACE VALUE...)').
usage(push, '(push ITEM PLACE)').
usage(pop, '(pop PLACE)').
usage(incf, '(incf PLACE [STEP])').
usage(decf, '(decf PLACE [STEP])').
usage(defvar, '(defvar NAME [VALUE])').
usage(defparameter, '(defparameter NAME VALUE)').
usage(defun, '(defun NAME (PARAMETER...) FORM...)').
usage(define, '(define NAME RESOLVER)').
usage(assert, '(assert (NAME PATTERN...) FORM...), which adds a clause to a resolver; to check a condition, write (unless TEST (error "..."))').
usage('&+', '(&+ (PATTERN...) [(&aux VARIABLE...)] FORM...)').
usage('&+dyn', '(&+dyn (PATTERN...) [(&aux VARIABLE...)] FORM...)').
usage('Hclauses', '(Hclauses (&+ ...)...)').
usage(hclauses, '(Hclauses (&+ ...)...)').
usage(defclass, '(defclass NAME (CLASS-VARIABLE...) (SLOT...) [(SUPERCLASS...)] OPTION...)').
usage(defmethod, '(defmethod (CLASS NAME) (PARAMETER...) FORM...)').
usage('deflogic-method', '(deflogic-method (CLASS [:before, :after or :cut] NAME) (PATTERN...) FORM...)').
usage('within-class', '(within-class CLASS (assert (NAME PATTERN...) FORM...)...)').
usage(prog2, '(prog2 FIRST SECOND FORM...)').
usage(ecase, '(ecase KEY (KEYS FORM...)...)').
usage(typecase, '(typecase KEY (TYPE FORM...)...)').
usage(etypecase, '(etypecase KEY (TYPE FORM...)...)').
usage('check-type', '(check-type PLACE TYPE)').
usage(the, '(the TYPE FORM)').
usage(locally, '(locally FORM...)').
usage(declaim, '(declaim CLAIM...)').
usage(defconstant, '(defconstant NAME VALUE)').
usage('eval-when', '(eval-when (SITUATION...) FORM...)').
usage('with-output-to-string', '(with-output-to-string (VARIABLE) FORM...)').
usage('unwind-protect', '(unwind-protect FORM CLEANUP...)').
usage('handler-case', '(handler-case FORM (TYPE ([VARIABLE]) FORM...)...)').
usage('multiple-value-list', '(multiple-value-list FORM)').
usage('nth-value', '(nth-value INDEX FORM)').
usage('multiple-value-prog1', '(multiple-value-prog1 FIRST FORM...)').
usage('multiple-value-call', '(multiple-value-call FUNCTION FORM...)').
usage('multiple-value-setq', '(multiple-value-setq (VARIABLE...) FORM)').
usage('multiple-value-bind', '(multiple-value-bind (VARIABLE...) FORM FORM...)').
usage('destructuring-bind', '(destructuring-bind PATTERN LIST FORM...)').
usage('loop-finish', '(loop-finish)').
usage(flet, '(flet ((NAME (PARAMETER...) FORM...)...) FORM...)').
usage(labels, '(labels ((NAME (PARAMETER...) FORM...)...) FORM...)').
usage(macrolet, '(macrolet ((NAME PATTERN FORM...)...) FORM...)').
usage(defmacro, '(defmacro NAME PATTERN FORM...)').
usage(defstruct, '(defstruct NAME or (NAME OPTION...) SLOT or (SLOT DEFAULT)...)').
usage('define-condition', '(define-condition NAME (PARENT...) (SLOT or (SLOT OPTION...)...) [(:report REPORT)])').
usage('call-next-method', '(call-next-method ARGUMENT...)').
usage('next-method-p', '(next-method-p)').
usage(psetf, '(psetf PLACE VALUE...)').
usage(psetq, '(psetq VARIABLE VALUE...)').
usage(rotatef, '(rotatef PLACE...)').
usage(shiftf, '(shiftf PLACE... VALUE)').
usage(pushnew, '(pushnew ITEM PLACE [:test TEST] [:key KEY])').
usage(remf, '(remf PLACE KEY)').
usage('$ passing', '(lambda (PARAMETER...) FORM...)').
usage('$ all', '(multiple-value-list FORM)').
usage('$ it', '(loop when TEST collect it)').
usage('$ goal', '(and GOAL...) or (or GOAL...)').
usage('$ defmacro', '(defmacro NAME PATTERN FORM...)').
