beside(yes).
