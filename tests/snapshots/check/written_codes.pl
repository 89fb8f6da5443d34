main :- write("hello"), writeln(user_error, "oops"), write([104, 105]), write(hello), format("~s", ["fine"]).
