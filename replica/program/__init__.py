"""The 1976 program: one module a subroutine, under the listing's names.

Comments mark where each block comes from:

    [listing]   ported from the surviving pages; numbers are its statement labels
    [proven]    rebuilt, and fixed by the thesis's equations or by digits that it prints
    [likely]    rebuilt from the prose, in the reading that the printed counts favour
    [guessed]   rebuilt; the prose allows other readings
    [added]     not in the 1976 program

docs/departures.md gives the evidence. This package imports nothing from the rest of replica.
"""
