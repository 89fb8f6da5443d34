% More about files and streams: library(filesex) and library(shell).

%! time_file(File, Stamp): When the file was last changed.
time_file(File, Stamp) :- '$file_time'(File, modified, Stamp).

%! set_time_file(File, Old, New): Gets, then sets, the times `modified(Stamp)` and `access(Stamp)`. A new one may be `now`.
set_time_file(File, Old, New) :-
    ( var(Old) -> Old = [] ; '$must_be_list'(Old) ), '$must_be_list'(New), maplist('$old_file_time'(File), Old), maplist('$new_file_time'(File), New).

'$old_file_time'(File, Time) :- Time =.. [Kind, Stamp], '$file_time'(File, Kind, Stamp).

'$new_file_time'(File, Time) :-
    Time =.. [Kind, Given], ( Given == now -> get_time(Stamp) ; Stamp is float(Given) ), '$set_file_time'(File, Kind, Stamp).

%! access_file(File, Mode): The process may `read`, `write`, `append`, `execute` or `search` the file, or it does `exist`. `none` always holds.
access_file(File, Mode) :-
    must_be(oneof([read, write, append, execute, search, exist, none]), Mode),
    (   Mode == none -> true
    ;   ( Mode == write ; Mode == append ), \+ file_exists(File) -> file_directory_name(File, Folder), '$may_access'(Folder, write)
    ;   '$may_access'(File, Mode)
    ).

%! same_file(Left, Right): Both names lead to the same file.
same_file(Left, Right) :- ( Left == Right -> true ; '$file_identity'(Left, Identity), '$file_identity'(Right, Identity) ).

%! is_absolute_file_name(Path): Path starts at the root.
is_absolute_file_name(Path) :- atomic(Path), sub_string(Path, 0, 1, _, /).

%! prolog_to_os_filename(Path, Native): The paths are the same, as on any Unix.
prolog_to_os_filename(Path, Native) :- ( nonvar(Path) -> atomic_list_concat([Path], Native) ; atomic_list_concat([Native], Path) ).

%! link_file(Old, New, Kind): Makes New a `hard` or `symbolic` link to Old.
link_file(Old, New, Kind) :- must_be(oneof([hard, symbolic]), Kind), '$link_file'(Old, New, Kind).

%! read_link(File, Link, Target): File is a symbolic link that holds Link, and leads to Target in the end.
read_link(File, Link, Target) :- '$read_link'(File, Link), '$link_target'(20, File, Target).

'$link_target'(Steps, File, Target) :-
    (   '$read_link'(File, Link)
    ->  Steps > 0, Fewer is Steps - 1,
        file_directory_name(File, Folder), '$path_in'(Folder, Link, Next), '$link_target'(Fewer, Next, Target)
    ;   Target = File
    ).

'$path_in'(Folder, Name, Path) :- directory_file_path(Folder, Name, Joined), atomic_list_concat([Joined], Path).

%! chmod(File, Mode): Sets the permissions to an integer or a name such as `urw` or `ugor`. `+Mode` adds and `-Mode` removes.
chmod(File, Mode) :-
    (   nonvar(Mode), Mode = +(Part) -> '$file_mode'(File, Old), '$mode_bits'(Part, Bits), New is Old \/ Bits
    ;   nonvar(Mode), Mode = -(Part) -> '$file_mode'(File, Old), '$mode_bits'(Part, Bits), New is Old /\ \ Bits
    ;   '$mode_bits'(Mode, New)
    ),
    '$set_file_mode'(File, New).

'$mode_bits'(Mode, Bits) :-
    (   integer(Mode) -> Bits = Mode
    ;   var(Mode) -> instantiation_error(Mode)
    ;   Mode = Left+Right -> '$mode_bits'(Left, Some), '$mode_bits'(Right, Others), Bits is Some \/ Others
    ;   memberchk(Mode-Bits, [suid-0o4000, sgid-0o2000, svtx-0o1000]) -> true
    ;   atom_chars(Mode, Chars), foldl('$mode_letter', Chars, 0-0, Who-What) -> ( Who =:= 0 -> Bits is 0o100 * What ; Bits is Who * What )
    ;   domain_error(file_mode, Mode)
    ).

'$mode_letter'(Char, Who-What, Whom-Which) :-
    memberchk(Char-Person-Right, [u-0o100-0, g-0o10-0, o-1-0, r-0-4, w-0-2, x-0-1]), Whom is Who \/ Person, Which is What \/ Right.

%! copy_file(From, To): Copies a file. To may be a directory.
copy_file(From, To) :-
    ( exists_directory(To) -> file_base_name(From, Name), '$path_in'(To, Name, Target) ; Target = To ),
    ( exists_file(From), same_file(From, Target) -> permission_error(copy, file, From) ; '$copy_file'(From, Target) ).

'$directory_entry'(Folder, Name, Path) :-
    directory_files(Folder, Names), member(Name, Names), Name \== '.', Name \== '..', atomic_list_concat([Folder, /, Name], Path).

%! copy_directory(From, To): Copies all that a directory holds, making To if need be.
copy_directory(From, To) :-
    findall(Name-Path, '$directory_entry'(From, Name, Path), Entries),
    ( exists_directory(To) -> true ; make_directory(To) ),
    forall(member(Name-Path, Entries),
           ( '$path_in'(To, Name, Target), ( exists_directory(Path) -> copy_directory(Path, Target) ; copy_file(Path, Target) ) )).

%! make_directory_path(Path): Makes a directory and those above it, unless they exist. So does ensure_directory/1.
make_directory_path(Path) :-
    (   exists_directory(Path) -> true
    ;   file_directory_name(Path, Above), make_directory_path(Above), ( exists_directory(Path) -> true ; make_directory(Path) )
    ).
ensure_directory(Path) :- make_directory_path(Path).

%! delete_directory_and_contents(Path): Deletes a directory and all below it. It does not follow symbolic links.
delete_directory_and_contents(Path) :-
    ( '$read_link'(Path, _) -> delete_file(Path) ; delete_directory_contents(Path), delete_directory(Path) ).

%! delete_directory_contents(Path): The same, but leaves the directory itself.
delete_directory_contents(Path) :-
    forall('$directory_entry'(Path, _, Entry), ( exists_directory(Entry) -> delete_directory_and_contents(Entry) ; delete_file(Entry) )).

%! directory_member(Directory, Path, Options): Enumerates the entries. Options: `recursive`, `follow_links`, `hidden`, `extensions`, `file_type`, `access`, `matches`, `exclude` and `exclude_directory`.
directory_member(Folder, Path, Options) :- '$directory_member'(Folder, [], Options, Path).

'$directory_member'(Folder, Above, Options, Found) :-
    ( '$file_identity'(Folder, Identity) -> \+ memberchk(Identity, Above) ; true ),
    '$directory_entry'(Folder, Name, _),
    \+ ( option(hidden(false), Options), sub_atom(Name, 0, 1, _, '.') ),
    '$path_in'(Folder, Name, Path),
    (   \+ ( member(Option, Options), '$rules_out_entry'(Option, Name, Path) ), Found = Path
    ;   option(recursive(true), Options), exists_directory(Path),
        \+ ( option(exclude_directory(Pattern), Options), wildcard_match(Pattern, Name) ),
        \+ ( option(follow_links(false), Options), '$read_link'(Path, _) ),
        '$directory_member'(Path, [Identity|Above], Options, Found)
    ).

'$rules_out_entry'(extensions(Extensions), Name, _) :- \+ ( member(Extension, Extensions), file_name_extension(_, Extension, Name) ).
'$rules_out_entry'(file_type(directory), _, Path) :- \+ exists_directory(Path).
'$rules_out_entry'(file_type(regular), _, Path) :- \+ exists_file(Path).
'$rules_out_entry'(file_type(prolog), Name, Path) :- '$rules_out_entry'(extensions([pl, prolog]), Name, Path).
'$rules_out_entry'(access(Mode), _, Path) :- \+ access_file(Path, Mode).
'$rules_out_entry'(matches(Pattern), Name, _) :- \+ wildcard_match(Pattern, Name).
'$rules_out_entry'(exclude(Pattern), Name, _) :- wildcard_match(Pattern, Name).

%! relative_file_name(Path, Base, Relative): Relative leads to Path from the directory of the file Base.
relative_file_name(Path, Base, Relative) :-
    ( sub_string(Base, _, 1, 0, /) -> Folder = Base ; file_directory_name(Base, Folder) ),
    (   var(Path) -> '$path_in'(Folder, Relative, Joined), absolute_file_name(Joined, Path)
    ;   maplist('$path_parts', [Path, Folder], [Down, Up]), '$path_from'(Up, Down, Parts),
        ( Parts == [] -> Relative = '.' ; atomic_list_concat(Parts, /, Relative) )
    ).

'$path_parts'(Path, Parts) :- absolute_file_name(Path, Whole), atomic_list_concat(All, /, Whole), delete(All, '', Parts).

'$path_from'(Up, Down, Parts) :-
    (   Up = [Same|Ups], Down = [Same|Downs] -> '$path_from'(Ups, Downs, Parts)
    ;   findall('..', member(_, Up), Parts, Down)
    ).

%! wildcard_match(Pattern, Text): Text fits a pattern with `*`, `?`, `[a-z]`, `{one,other}` and `\`.
wildcard_match(Pattern, Text) :- string_chars(Pattern, Wanted), string_chars(Text, Chars), '$wildcard'(Wanted, Chars), !.

'$wildcard'([], []).
'$wildcard'([First|Pattern], Chars) :-
    (   First == (*) -> append(_, Rest, Chars), '$wildcard'(Pattern, Rest)
    ;   First == '{', append(Inside, ['}'|Later], Pattern)
    ->  atom_chars(Text, Inside), atomic_list_concat(Choices, ',', Text), member(Choice, Choices),
        atom_chars(Choice, Front), append(Front, Later, Chosen), '$wildcard'(Chosen, Chars)
    ;   Chars = [Char|Rest],
        (   First == (?) -> Later = Pattern
        ;   First == '[', append(Set, [']'|Later], Pattern) -> '$in_char_set'(Set, Char)
        ;   First == (\), Pattern = [Escaped|Later] -> Char == Escaped
        ;   Char == First, Later = Pattern
        ),
        '$wildcard'(Later, Rest)
    ).

'$in_char_set'([Low|Set], Char) :-
    (   Set = [-, High|Rest] -> ( Low @=< Char, Char @=< High -> true ; '$in_char_set'(Rest, Char) )
    ;   ( Low == Char -> true ; '$in_char_set'(Set, Char) )
    ).

%! expand_file_name(Pattern, Paths): The files that fit, sorted. A first `~` and a part `$NAME` come from the environment. A name without wildcards stands for itself.
expand_file_name(Pattern, Paths) :-
    atomic_list_concat([Pattern], Text), atomic_list_concat([First|Others], /, Text),
    ( First == (~) -> Start = '$HOME' ; Start = First ),
    maplist('$expand_variable', [Start|Others], Parts),
    (   member(Part, Parts), '$has_wildcard'(Part)
    ->  findall(Path, ( foldl('$fitting_path', Parts, start, at(Path)), file_exists(Path) ), Found), sort(Found, Paths)
    ;   atomic_list_concat(Parts, /, Path), Paths = [Path]
    ).

'$expand_variable'(Part, Value) :-
    (   atom_codes(Part, [0'$, First|Codes])
    ->  atom_codes(Name, [First|Codes]), ( getenv(Name, Found) -> Value = Found ; existence_error(variable, Name) )
    ;   Value = Part
    ).

'$has_wildcard'(Part) :- member(Char, [*, ?, '[', '{']), sub_atom(Part, _, _, _, Char), !.

'$fitting_path'(Part, Before, at(Path)) :-
    ( Before = at(Above) -> atom_concat(Above, /, Prefix), Folder = Prefix ; Prefix = '', Folder = '.' ),
    (   '$has_wildcard'(Part)
    ->  exists_directory(Folder), '$directory_entry'(Folder, Name, _), wildcard_match(Part, Name),
        ( sub_atom(Name, 0, 1, _, '.') -> sub_atom(Part, 0, 1, _, '.') ; true )
    ;   Name = Part
    ),
    atom_concat(Prefix, Name, Path).

%! tmp_file_stream(Encoding, File, Stream): Opens a new temporary file for writing. Encoding may be `binary`. With the file first and a stream second, the third is a list with `encoding` and `extension`.
tmp_file_stream(First, Second, Third) :-
    (   is_list(Third) -> option(encoding(Encoding), Third, text), option(extension(Extension), Third, ''), File = First, Stream = Second
    ;   Encoding = First, Extension = '', File = Second, Stream = Third
    ),
    tmp_file(stream, Base), file_name_extension(Base, Extension, File), '$create_private_file'(File),
    ( Encoding == binary -> open(File, write, Stream, [type(binary)]) ; open(File, write, Stream, [encoding(Encoding)]) ).

%! open_null_stream(Stream): A stream that drops what is written to it.
open_null_stream(Stream) :- open('/dev/null', write, Stream).

%! copy_stream_data(From, To, Count): Copies so many characters or bytes. copy_stream_data/2 copies all.
copy_stream_data(From, To) :- copy_stream_data(From, To, inf).
copy_stream_data(From, To, Count) :-
    stream_property(From, type(In)), stream_property(To, type(Out)), !,
    '$copy_units'(Count, From, In, To, Out).

'$copy_units'(Count, From, In, To, Out) :-
    (   Count \== 0, ( In == binary -> get_byte(From, Code) ; get_code(From, Code) ), Code >= 0
    ->  ( Out == binary -> put_byte(To, Code) ; put_code(To, Code) ),
        ( Count == inf -> Fewer = inf ; succ(Fewer, Count) ),
        '$copy_units'(Fewer, From, In, To, Out)
    ;   true
    ).

%! byte_count(Stream, Count): The bytes that have been read or written.
byte_count(Stream, Count) :- stream_property(Stream, position(Position)), !, stream_position_data(byte_count, Position, Count).

%! seek(Stream, Offset, From, Place): Moves to Offset bytes from `bof`, `current` or `eof`, which is Place bytes from the start.
seek(Stream, Offset, From, Place) :-
    must_be(oneof([bof, current, eof]), From), '$must_be_integer'(Offset),
    (   From == bof -> Base = 0
    ;   From == current -> byte_count(Stream, Base)
    ;   stream_property(Stream, file_name(File)) -> ( stream_property(Stream, output) -> flush_output(Stream) ; true ), size_file(File, Base)
    ;   permission_error(reposition, stream, Stream)
    ),
    Place is Base + Offset,
    ( From == current, Offset =:= 0 -> true ; set_stream_position(Stream, '$stream_position'(Place, 1, 0, Place)) ).

%! get_single_char(Code): Reads a line of standard input, and gives its first character that is not blank.
get_single_char(Code) :-
    read_line_to_codes(user_input, Line),
    ( Line == end_of_file -> Code = -1 ; whites(Line, [First|_]) -> Code = First ; Code = 10 ).

%! cd(Directory): Changes the working directory.
cd(Folder) :- working_directory(_, Folder).

%! pwd: Writes the working directory.
pwd :- absolute_file_name('.', Folder), writeln(Folder).

%! ls(Directory): Writes the names in a directory, one on each line.
ls(Folder) :- forall('$directory_entry'(Folder, Name, _), writeln(Name)).

%! ls: The same for the working directory.
ls :- forall('$directory_entry'('.', Name, _), writeln(Name)).

%! mv(Old, New): The same as rename_file/2.
mv(Old, New) :- rename_file(Old, New).

%! rm(File): The same as delete_file/1.
rm(File) :- delete_file(File).
