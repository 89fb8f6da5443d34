% CSV and JSON as people save them give the clean file's result, or an error with the line.
% no-gc-stress

saved(Folder, Bytes, File) :-
    directory_file_path(Folder, 'data.txt', File), open(File, write, Out, [type(binary)]), maplist(put_byte(Out), Bytes), close(Out).

try(Folder, Bytes, Read) :-
    saved(Folder, Bytes, File),
    catch(( call(Read, File, Result), writeq(Result) ), error(Formal, context(_, Message)), fault(File, Formal, Message)), nl.

fault(File, Formal, Message) :- atomic_list_concat([_, Place], File, Message), format('~q ~w', [Formal, Place]).

table(Options, File, Rows) :- csv_read_file(File, Rows, Options).
rows(File, Rows) :- findall(Row, csv_read_file_row(File, Row, []), Rows).
value(File, Term) :- setup_call_cleanup(open(File, read, In), json_read(In, Term), close(In)).

depth(Term, Known, Depth) :- ( Term = [Inner] -> Next is Known + 1, depth(Inner, Next, Depth) ; Depth = Known ).

main :-
    tmp_file(saved, Top), directory_file_path(Top, 'a/b', Folder), make_directory_path(Folder),
    forall(member(Bytes, ["a,1\n\"b\nc\",2\n", "\xef\\xbb\\xbf\a,1\r\n\"b\r\nc\",2", "\na,1\n\n  \n\"b\nc\",2\r\r"]),
           ( try(Folder, Bytes, table([])), try(Folder, Bytes, rows) )),
    try(Folder, "a;1\nb;2,5\n", table([separator(0';)])),
    forall(member(Bytes, ["a;1\nb;2,5\n", "a,1\n\"b,2\nc,3\n", "\"a\";1\n", "a,1\ncaf\xe9\,2\n"]), try(Folder, Bytes, table([]))),
    try(Folder, "caf\xe9\,2\n", table([encoding(iso_latin_1)])),
    forall(member(Bytes, ["\xef\\xbb\\xbf\{\r\n\"a\": [\"\\ud83d\\ude00\",],\r\n}", "{\n\"a\": 1\n\"b\": 2}", "[\"a\n", "[NaN]", "", "\n\"\xe9\\""]),
           try(Folder, Bytes, value)),
    findall(Bracket, ( member(Bracket, "[]"), between(1, 100000, _) ), Deep), saved(Folder, Deep, File),
    value(File, Nested), depth(Nested, 1, Depth), writeln(Depth),
    findall(Name, ( directory_member(Top, Path, [recursive(true)]), relative_file_name(Path, Folder, Name) ), Names), writeq(Names), nl,
    delete_directory_and_contents(Top), \+ exists_directory(Top).
