% Derived forms. The compiler and eval both expand a form by the first of these facts that matches it.
%
% A name with a space is a step of the form that its first word names. One that starts with `$` is a temporary.

macro([if, Test, Then], [if, Test, Then, []]).
macro([if, Test, Then, A, B|Else], [if, Test, Then, [progn, A, B|Else]]).
macro([when, Test|Body], [if, Test, [progn|Body], []]).
macro([unless, Test|Body], [if, Test, [], [progn|Body]]).
macro([not, Form], [if, Form, [], t]).
macro([and], t).
macro([and, Form], [progn, Form]).
macro([and, Form|Forms], [if, Form, [and|Forms], []]).
macro([cond], []).
macro([cond, [Test]|Clauses], [or, Test, [cond|Clauses]]).
macro([cond, [Test|Body]|Clauses], [if, Test, [progn|Body], [cond|Clauses]]).
macro([case, Key|Clauses], [let, [['$ key', Key]], ['case clauses'|Clauses]]).
macro(['case clauses'], []).
macro(['case clauses', [t|Body]], [progn|Body]).
macro(['case clauses', [otherwise|Body]], [progn|Body]).
macro(['case clauses', [Keys|Body]|Clauses], [if, ['case keys', Keys], [progn|Body], ['case clauses'|Clauses]]).
macro(['case keys', []], []).
macro(['case keys', [Key|Keys]], [or, [equal, '$ key', [quote, Key]], ['case keys', Keys]]).
macro(['case keys', Key], [equal, '$ key', [quote, Key]]).
macro([prog1, First|Body], [let, [['$ first', First]], [progn|Body], '$ first']).
macro([catch, Tag|Body], ['catch throws', Tag, [lambda, []|Body]]).
macro(['ignore-errors'|Body], ['ignore-errors of', [lambda, []|Body]]).
macro([hclauses|Clauses], ['Hclauses'|Clauses]).

% Iteration.
macro([return], ['return-from', [], []]).
macro([return, Value], ['return-from', [], Value]).
macro(['return-from', Name], ['return-from', Name, []]).
macro(['exit-loop'|Value], [return|Value]).
macro([loop, for|Clauses], ['loop keywords', for|Clauses]).
macro([loop, with|Clauses], ['loop keywords', with|Clauses]).
macro([loop, repeat|Clauses], ['loop keywords', repeat|Clauses]).
macro([loop, while|Clauses], ['loop keywords', while|Clauses]).
macro([loop, until|Clauses], ['loop keywords', until|Clauses]).
macro([loop, ['&aux'|Bindings]|Body], ['let*', Bindings, [loop|Body]]).
macro([loop, [':init'|Forms]|Body], [progn, [progn|Forms], [loop|Body]]).
macro([loop|Body], [block, [], ['$ repeat'|Body]]).
macro([':while', Test|Result], [if, Test, [], [return, [progn|Result]]]).
macro([':until', Test|Result], [if, Test, [return, [progn|Result]], []]).
macro([while, Test|Body], [loop, [':while', Test]|Body]).
macro([for, Variable, List|Body], [dolist, [Variable, List]|Body]).
macro([dolist, [Variable, List|Result]|Body],
      [let, [['$ list', List]], [loop, [':while', '$ list'|Result], [let, [[Variable, [pop, '$ list']]]|Body]]]).
macro([dotimes, [Variable, Count|Result]|Body],
      [let, [['$ count', Count], ['$ index', 0]],
       [loop, [':while', [<, '$ index', '$ count'], [let, [[Variable, '$ index']]|Result]],
              [let, [[Variable, '$ index']]|Body],
              [!, '$ index', ['1+', '$ index']]]]).
macro([do, Specs, End|Body], ['do bindings', Specs, [], [let, ['do steps'|Specs], End|Body]]).
macro(['do*', Specs, End|Body], ['do bindings', Specs, [], ['let*', ['do* steps'|Specs], End|Body]]).
macro(['do bindings', [[Variable, First, _]|Specs], Seen, Loop], ['do bindings', Specs, [[Variable, First]|Seen], Loop]).
macro(['do bindings', [Binding|Specs], Seen, Loop], ['do bindings', Specs, [Binding|Seen], Loop]).
macro(['do bindings', [], Seen, Loop], ['do loop', Seen, [], Loop]).
macro(['do loop', [Binding|Seen], Bindings, Loop], ['do loop', Seen, [Binding|Bindings], Loop]).
macro(['do loop', [], Bindings, [Let, Steps, End|Body]], [Let, Bindings, [loop, [':until'|End], [progn|Body], Steps]]).
macro(['do steps'], []).
macro(['do steps', [Variable, _, Next]|Specs], [let, [['$ next', Next]], ['do steps'|Specs], [!, Variable, '$ next']]).
macro(['do steps', _|Specs], ['do steps'|Specs]).
macro(['do* steps'], []).
macro(['do* steps', [Variable, _, Next]|Specs], [progn, [!, Variable, Next], ['do* steps'|Specs]]).
macro(['do* steps', _|Specs], ['do* steps'|Specs]).

% Places. `! update` evaluates the parts of a place once, and calls its value `$ old`.
macro([setq|Pairs], [setf|Pairs]).
macro([setf, Place, Value], [!, Place, Value]).
macro([setf, Place, Value|Pairs], [progn, [!, Place, Value], [setf|Pairs]]).
macro([!, [aref, Vector, Index], Value], ['! aref', Vector, Index, Value]).
macro([!, [aref, Array, Row, Index], Value], ['! aref', [aref, Array, Row], Index, Value]).
macro([!, ['slot-value', Object, Name], Value], ['! slot-value', Object, Name, Value]).
macro([!, '$send'([Object, Name]), Value], ['! slot-value', Object, [quote, Name], Value]).
macro([!, [car, Cons], Value], ['! cons', 1, Cons, Value]).
macro([!, [cdr, Cons], Value], ['! cons', 2, Cons, Value]).
macro([!, [cadr, List], Value], ['! cons', 1, [cdr, List], Value]).
macro([!, [nth, Index, List], Value], ['! cons', 1, [nthcdr, Index, List], Value]).
macro([push, Item, Place], [let, [['$ item', Item]], ['! update', Place, [cons, '$ item', '$ old']]]).
macro([pop, Place], [let, ['$ item'], ['! update', Place, [progn, [!, '$ item', [car, '$ old']], [cdr, '$ old']]], '$ item']).
macro([incf, Place], [incf, Place, 1]).
macro([incf, Place, Step], [let, [['$ step', Step]], ['! update', Place, [+, '$ old', '$ step']]]).
macro([decf, Place], [decf, Place, 1]).
macro([decf, Place, Step], [let, [['$ step', Step]], ['! update', Place, [-, '$ old', '$ step']]]).
macro(['! update', [aref, Array, Row, Index], New], ['! update', [aref, [aref, Array, Row], Index], New]).
macro(['! update', '$send'([Object, Name]), New], ['! update', ['slot-value', Object, [quote, Name]], New]).
macro(['! update', [Part, A], New], ['let*', [['$ a', A], ['$ old', [Part, '$ a']]], [!, [Part, '$ a'], New]]).
macro(['! update', [Part, A, B], New],
      ['let*', [['$ a', A], ['$ b', B], ['$ old', [Part, '$ a', '$ b']]], [!, [Part, '$ a', '$ b'], New]]).
macro(['! update', Variable, New], [let, [['$ old', Variable]], [!, Variable, New]]).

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
usage(!, '(!PLACE VALUE), where PLACE is a variable, [OBJECT SLOT], or a call of aref, slot-value, car, cdr or nth').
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
usage(assert, '(assert (NAME PATTERN...) FORM...)').
usage('&+', '(&+ (PATTERN...) [(&aux VARIABLE...)] FORM...)').
usage('&+dyn', '(&+dyn (PATTERN...) [(&aux VARIABLE...)] FORM...)').
usage('Hclauses', '(Hclauses (&+ ...)...)').
usage(hclauses, '(Hclauses (&+ ...)...)').
usage(defclass, '(defclass NAME (CLASS-VARIABLE...) (SLOT...) [(SUPERCLASS...)] OPTION...)').
usage(defmethod, '(defmethod (CLASS NAME) (PARAMETER...) FORM...)').
usage('deflogic-method', '(deflogic-method (CLASS [:before, :after or :cut] NAME) (PATTERN...) FORM...)').
usage('within-class', '(within-class CLASS (assert (NAME PATTERN...) FORM...)...)').
