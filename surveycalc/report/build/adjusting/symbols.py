"""The letters of an adjustment, as the course has them."""

from surveycalc.formula import notation as n
from surveycalc.formula.notation import Math


def product(*factors: Math) -> Math:
    return n.join(list(factors), n.THIN)


def indexed(letter: str, *index: Math) -> Math:
    return n.SUBSCRIPT.fill(n.letter(letter), n.join(list(index), n.COMMA))


def equation_name(row: int) -> Math:
    return indexed("F", n.words(str(row + 1)))


A, B, F, J, K, L, N, P, Q, T, V, X, STEP, COVARIANCE = map(n.bold, "ABfJklNPQtvxΔΣ")
START, INVERSE, ADJUSTED = n.SUBSCRIPT.fill(X, n.ZERO), n.INVERSE.fill(N), n.HAT.fill(L)
QE, PE = (n.SUBSCRIPT.fill(matrix, n.letter("e")) for matrix in (Q, P))
QXX, QYY, QVV = (n.SUBSCRIPT.fill(Q, n.letter(letter) + n.letter(letter)) for letter in "xyv")
QLL = n.SUBSCRIPT.fill(Q, n.HAT.fill(n.letter("l")) + n.HAT.fill(n.letter("l")))
SIGMA0, ESTIMATED_SIGMA0 = indexed("σ", n.ZERO), n.SUBSCRIPT.fill(n.HAT.fill(n.letter("σ")), n.ZERO)
SQUARES = product(n.TRANSPOSED.fill(V), P, V)
