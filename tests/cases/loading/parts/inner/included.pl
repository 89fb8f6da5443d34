:- write(included), nl.
included(yes).
:- include(beside).
end_of_file.
included(past_the_end).
