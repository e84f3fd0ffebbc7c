"""The definition of each symbol in a proposition."""

from glvar.blocks import Prose

_SIDES = (
    "For a probability vector $w$ on the maps, let $χ_k(w)$ be the mean of $−log$ of the side "
    "along axis $k$. For a set $U$ of axes, let $H_U(w)$ be the entropy of $w$ once maps with "
    "the same projection on $U$ are identified."
)
_PATH = (
    "Along a path $w(t)$ of such vectors, for $t ≥ 0$, let $U(t, σ)$ be the set of axes $k$ with "
    "$∫_0^t χ_k(w(u)) du < σ$."
)
_ROOTS = (
    "Let map $i$ have the width $a_i$ and the height $b_i$. Let $s$ solve $Σ a^s = 1$, with one "
    "term for each column of width $a$, and let $t_min$ solve $Σ_i a_i^s b_i^t = 1$."
)

THEOREM = Prose(
    f"{_ROOTS} For a probability vector $w$ on the maps, put $χ_1(w) = −Σ_i w_i log a_i$ and "
    "$χ_2(w) = −Σ_i w_i log b_i$, and let $h(w)$ be the entropy of $w$ less that of its totals "
    "on the columns. For a second such vector $v$, put $φ = (1/θ − 1)/(1 − χ_1(v)/χ_2(v))$. Let "
    "$f(θ, v, w)$ be $s + h(w)/χ_2(w)$ if $φ ≤ χ_2(w)/χ_1(w)$, and otherwise $s + t_min + (h(w) "
    "− t_min χ_2(w))/(φ χ_1(w))$."
)
STAGES = Prose(
    f"{_SIDES} {_PATH} The maximum $M(θ)$ of the stage programs is the largest value, over all "
    "paths, of $(1 − θ)^{−1} ∫_0^∞ (H_{U(t, 1)} − H_{U(t, θ)})(w(t)) dt$."
)
THEOREM_A = Prose(
    "A phase transition of a function of $θ$ is a point of $(0, 1)$ at which it is not analytic. "
    "Its order is that of the first derivative that does not exist there."
)
SIMILAR = Prose(
    "Let $d_L = d_B = d_A$ be the root $d$ of $Σ_i r_i^d = 1$, where map $i$ has the ratio $r_i$."
)
COLUMNS = Prose(
    f"{_ROOTS} For each column $j$, let $t_j$ solve $Σ b_i^t = 1$ over its maps. Put "
    "$d_L = s + min_j t_j$, $d_B = s + t_min$ and $d_A = s + max_j t_j$."
)
ROWS = Prose(
    "Do the same with the axes exchanged, and keep the smaller $d_L$ and the larger $d_B$ and "
    "$d_A$."
)
BERNOULLI = Prose(
    f"{_SIDES} Number the axes so that $χ_k(w)$ increases with $k$, and let $U_k$ hold the first "
    "$k$. The Bernoulli measure with the weights $w$ has the dimension $D(w) = Σ_k (H_{U_k}(w) "
    "− H_{U_{k−1}}(w))/χ_k(w)$."
)
CYCLE = Prose(
    f"{_PATH} Put $E(σ) = ∫_0^∞ H_{{U(t, σ)}}(w(t)) dt$. A cycle is a path with $w(Λt) = w(t)$ for "
    "some $Λ > 1$, and its dimension is the least value of $E(σ)/σ$."
)
