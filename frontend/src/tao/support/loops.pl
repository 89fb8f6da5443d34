% A loop with keywords. Its clauses are read three times: for their variables, for one round, and for the result.
% Each `for` or `repeat` takes the next set of temporaries.

macro(['loop keywords'|Clauses],
      ['loop using', [['$ a1', '$ b1', '$ c1'], ['$ a2', '$ b2', '$ c2'], ['$ a3', '$ b3', '$ c3'],
                      ['$ a4', '$ b4', '$ c4'], ['$ a5', '$ b5', '$ c5'], ['$ a6', '$ b6', '$ c6']]|Clauses]).
macro(['loop using', Sets|Clauses],
      [block, [], [let, ['$ result'],
                   ['loop start', Sets, [progn, [block, '$ rounds', ['$ repeat', ['loop round', Sets|Clauses]]],
                                                ['loop result'|Clauses]]|Clauses]]]).

macro(['loop start', _, Loop], Loop).
macro(['loop start', Sets, Loop, with, Name, =, Value|Clauses], [let, [[Name, Value]], ['loop start', Sets, Loop|Clauses]]).
macro(['loop start', [[Left|_]|Sets], Loop, repeat, Count|Clauses], [let, [[Left, Count]], ['loop start', Sets, Loop|Clauses]]).
macro(['loop start', [[Items|_]|Sets], Loop, for, Name, in, List|Clauses],
      [let, [[Items, List], Name], ['loop start', Sets, Loop|Clauses]]).
macro(['loop start', [[Items|_]|Sets], Loop, for, Name, across, Vector|Clauses],
      [let, [[Items, ['vector-list', Vector]], Name], ['loop start', Sets, Loop|Clauses]]).
macro(['loop start', [[Next, End, By]|Sets], Loop, for, Name, from, First, _, Last, by, Step|Clauses],
      [let, [[Next, First], [End, Last], [By, Step], Name], ['loop start', Sets, Loop|Clauses]]).
macro(['loop start', Sets, Loop, for, Name, from, First, Way, Last|Clauses],
      ['loop start', Sets, Loop, for, Name, from, First, Way, Last, by, 1|Clauses]).
macro(['loop start', Sets, Loop, _|Clauses], ['loop start', Sets, Loop|Clauses]).

macro(['loop round', _], []).
macro(['loop round', _, finally|_], []).
macro(['loop round', Sets, with, _, =, _|Clauses], ['loop round', Sets|Clauses]).
macro(['loop round', Sets, while, Test|Clauses], [if, Test, ['loop round', Sets|Clauses], ['return-from', '$ rounds']]).
macro(['loop round', Sets, until, Test|Clauses], ['loop round', Sets, while, [not, Test]|Clauses]).
macro(['loop round', [[Left|_]|Sets], repeat, _|Clauses], ['loop round', Sets, while, [>=, [decf, Left], 0]|Clauses]).
macro(['loop round', [[Items|_]|Sets], for, Name, in, _|Clauses],
      ['loop round', Sets, while, Items, do, [!, Name, [pop, Items]]|Clauses]).
macro(['loop round', Sets, for, Name, across, _|Clauses], ['loop round', Sets, for, Name, in, []|Clauses]).
macro(['loop round', [[Next, End, By]|Sets], for, Name, from, _, Way, _, by, _|Clauses],
      ['loop round', Sets, while, ['loop within', Way, Next, End], do, [!, Name, Next], ['loop advance', Way, Next, By]|Clauses]).
macro(['loop round', Sets, for, Name, from, First, Way, Last|Clauses],
      ['loop round', Sets, for, Name, from, First, Way, Last, by, 1|Clauses]).
macro(['loop round', Sets, when, Test|Clauses], ['loop action', Sets, Test|Clauses]).
macro(['loop round', Sets, unless, Test|Clauses], ['loop action', Sets, [not, Test]|Clauses]).
macro(['loop round', Sets|Clauses], ['loop action', Sets, t|Clauses]).

macro(['loop within', to, Next, End], [<=, Next, End]).
macro(['loop within', below, Next, End], [<, Next, End]).
macro(['loop within', downto, Next, End], [>=, Next, End]).
macro(['loop advance', downto, Next, By], [decf, Next, By]).
macro(['loop advance', _, Next, By], [incf, Next, By]).

macro(['loop action', Sets, Test, do, Form, [Head|Rest]|Clauses], ['loop action', Sets, Test, do, [progn, Form, [Head|Rest]]|Clauses]).
macro(['loop action', Sets, Test, do, Form, '$send'(Message)|Clauses],
      ['loop action', Sets, Test, do, [progn, Form, '$send'(Message)]|Clauses]).
macro(['loop action', Sets, Test, Keyword, Form|Clauses], [progn, [if, Test, ['loop effect', Keyword, Form]], ['loop round', Sets|Clauses]]).

macro(['loop effect', do, Form], Form).
macro(['loop effect', return, Form], [return, Form]).
macro(['loop effect', collect, Form], [push, Form, '$ result']).
macro(['loop effect', sum, Form], [!, '$ result', [+, [or, '$ result', 0], Form]]).
macro(['loop effect', count, Form], ['loop effect', sum, [if, Form, 1, 0]]).

% A name such as `sum` may also be a variable, so the clauses are passed over whole.
macro(['loop result'|Clauses], ['loop ending', []|Clauses]).
macro(['loop ending', Value], Value).
macro(['loop ending', Value, finally|Forms], [progn, [progn|Forms], Value]).
macro(['loop ending', _, collect, _|Clauses], ['loop ending', [reverse, '$ result']|Clauses]).
macro(['loop ending', _, sum, _|Clauses], ['loop ending', [or, '$ result', 0]|Clauses]).
macro(['loop ending', Value, count, Form|Clauses], ['loop ending', Value, sum, Form|Clauses]).
macro(['loop ending', Value, [_|_]|Clauses], ['loop ending', Value|Clauses]).
macro(['loop ending', Value, '$send'(_)|Clauses], ['loop ending', Value|Clauses]).
macro(['loop ending', Value, _, _|Clauses], ['loop ending', Value|Clauses]).
