"""Where the formulas were published."""

BRADLEY = (
    "D. M. Bradley, A class of series acceleration formulae for Catalan's constant, "
    "The Ramanujan Journal 3 (1999), 159–173."
)
PILEHROOD = (
    "Kh. Hessami Pilehrood and T. Hessami Pilehrood, Series acceleration formulas for beta "
    "values, Discrete Mathematics and Theoretical Computer Science 12 (2010), 223–236."
)
ZUNIGA = "J. Zuniga (2023), in A. J. Yee's collection of formula files for y-cruncher."
LEWIN = "L. Lewin, Polylogarithms and Associated Functions, North-Holland (1981), chapters 1 and 4."
WASHINGTON = "L. C. Washington, Introduction to Cyclotomic Fields, Springer (1997), chapter 4."
DLMF = "NIST Digital Library of Mathematical Functions, sections 5.15 and 25.15."
OURS = f"{DLMF} The series for the trigamma function is proved in this program's manual."
DOUGALL = (
    "J. Dougall, On Vandermonde's theorem and some more general expansions, Proceedings of the "
    "Edinburgh Mathematical Society 25 (1907), 114–132. The series is proved in this program's "
    "manual."
)
COHEN = (
    "H. Cohen, Sums involving the values at negative integers of L-functions of quadratic "
    "characters, Mathematische Annalen 217 (1975), 271–285, which extends Siegel's formula."
)
DAVENPORT = "H. Davenport, Multiplicative Number Theory, Springer (1980), chapter 9."
BIT_BURST = f"{LEWIN} The algorithm is proved in this program's manual."
AMDEBERHAN = (
    "T. Amdeberhan and D. Zeilberger, Hypergeometric series acceleration via the WZ method, "
    "Electronic Journal of Combinatorics 4 (1997), R3."
)
APERY = "R. Apery, Irrationalite de zeta(2) et zeta(3), Asterisque 61 (1979), 11–13."
