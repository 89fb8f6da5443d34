main :- coin -<> coin.
