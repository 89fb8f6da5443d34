% The ways into a sentence with many attachments: keys and answers that are long shared lists.
:- table noun_phrase//0, verb_phrase//0.
sentence --> noun_phrase, verb_phrase.
noun_phrase --> [noun] ; noun_phrase, attached.
verb_phrase --> [verb], noun_phrase ; verb_phrase, attached.
attached --> [with], noun_phrase.

attachments(0, []) :- !.
attachments(N, [with, noun|Words]) :- M is N - 1, attachments(M, Words).

main :- attachments(130, Words), aggregate_all(count, sentence([noun, verb, noun|Words], _), Count), write(Count), nl.
