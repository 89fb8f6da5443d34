% Derived forms. The compiler and eval both expand a form by the first of these facts that matches it, or else by derive/2.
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
macro([prog2, First|Body], [progn, First, [prog1|Body]]).
macro([ecase, Key|Clauses], [let, [['$ key', Key]], ['ecase clauses'|Clauses]]).
macro(['ecase clauses'], ['$ no-clause', '$ key']).
macro(['ecase clauses', [Keys|Body]|Clauses], [if, ['case keys', Keys], [progn|Body], ['ecase clauses'|Clauses]]).
macro([typecase, Key|Clauses], [let, [['$ key', Key]], ['typecase clauses', []|Clauses]]).
macro([etypecase, Key|Clauses], [let, [['$ key', Key]], ['typecase clauses', ['$ no-clause', '$ key']|Clauses]]).
macro(['typecase clauses', Default], Default).
macro(['typecase clauses', _, [otherwise|Body]], [progn|Body]).
macro(['typecase clauses', Default, [Type|Body]|Clauses],
      [if, [typep, '$ key', [quote, Type]], [progn|Body], ['typecase clauses', Default|Clauses]]).
macro(['check-type', Place, Type|_], [unless, [typep, Place, [quote, Type]], ['$ expected', [quote, Type], Place]]).
macro([the, _, Form], Form).
macro([locally|Body], [let, []|Body]).
macro([declaim|Claims], [declare|Claims]).
macro([defconstant|Parts], [defparameter|Parts]).
macro(['eval-when', _|Body], [progn|Body]).
macro(['with-output-to-string', [Name]|Body],
      ['let*', [['$ stream', ['make-string-output-stream']], [Name, '$ stream']], [let, []|Body], ['get-output-stream-string', '$ stream']]).
macro([hclauses|Clauses], ['Hclauses'|Clauses]).

% Leaving forms. A `$ passing` function is a lambda that is not kept.
macro([catch, Tag|Body], ['catch throws', Tag, ['$ passing', []|Body]]).
macro(['ignore-errors'|Body], ['handler-case', [progn|Body], [error, ['$ condition'], [values, [], '$ condition']]]).
macro(['unwind-protect', Form|Cleanup], ['unwind-protect of', ['$ passing', [], Form], ['$ passing', []|Cleanup]]).

% Multiple values. `$ all` gives them as a list.
macro(['multiple-value-list', Form], ['$ all', Form]).
macro(['nth-value', Index, Form], [nth, Index, ['$ all', Form]]).
macro(['multiple-value-prog1', First|Body], [let, [['$ first', ['$ all', First]]], [progn|Body], ['values-list', '$ first']]).
macro(['multiple-value-call', Function|Forms], [apply, Function, ['multiple-value-call arguments'|Forms]]).
macro(['multiple-value-call arguments'], []).
macro(['multiple-value-call arguments', Form|Forms], [append, ['$ all', Form], ['multiple-value-call arguments'|Forms]]).
macro(['multiple-value-setq', Places, Form], [let, [['$ values', ['$ all', Form]]], [prog1, [car, '$ values'], ['multiple-value-setq places'|Places]]]).
macro(['multiple-value-setq places'], []).
macro(['multiple-value-setq places', Place|Places], [progn, [!, Place, [pop, '$ values']], ['multiple-value-setq places'|Places]]).

% Iteration.
macro([return], ['return-from', [], []]).
macro([return, Value], ['return-from', [], Value]).
macro(['return-from', Name], ['return-from', Name, []]).
macro(['exit-loop'|Value], [return|Value]).
macro(['loop-finish'], ['return-from', '$ rounds', []]).
macro([loop, ['&aux'|Bindings]|Body], ['let*', Bindings, [loop|Body]]).
macro([loop, [':init'|Forms]|Body], [progn, [progn|Forms], [loop|Body]]).
macro([':while', Test|Result], [if, Test, [], [return, [progn|Result]]]).
macro([':until', Test|Result], [if, Test, [return, [progn|Result]], []]).
macro([while, Test|Body], [loop, [':while', Test]|Body]).
macro([for, Variable, List|Body], [dolist, [Variable, List]|Body]).
macro([dolist, [Variable, List|Result]|Body],
      [let, [['$ list', List]], [loop, [':while', '$ list', ['dolist result', Variable|Result]], [let, [[Variable, [pop, '$ list']]]|Body]]]).
macro(['dolist result', Variable, Result], [let, [Variable], Result]).
macro(['dolist result', _|Result], [progn|Result]).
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
