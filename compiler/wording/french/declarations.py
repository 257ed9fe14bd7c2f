"""The French of faults in names, sources, checks and settings."""

PHRASES = {
    "`{name}` cannot stand in `{text}`, which is part of its own definition": (
        "`{name}` ne peut pas figurer dans `{text}`, qui fait partie de sa propre définition"
    ),
    "give its stated value a name of its own, with `let`": "donnez un nom à sa valeur déclarée, avec `let`",
    "the lab cannot supply a series of options": "le laboratoire ne peut pas fournir une série d'options",
    "make it a column of an `input table`": "faites-en une colonne d'une `input table`",
    "did you mean `{name}`?": "vouliez-vous écrire `{name}` ?",
    "`{text}` could be an absolute width or a relative one": "`{text}` peut être une largeur absolue ou relative",
    "write `{text} of {name}`, or the width in the quantity's own unit": (
        "écrivez `{text} of {name}`, ou la largeur dans l'unité de la grandeur"
    ),
    "`{text}` is negative, and a width never is": "`{text}` est négatif, ce qu'une largeur n'est jamais",
    "`{text}` is negative, and a guard band never is": "`{text}` est négatif, ce qu'une bande de garde n'est jamais",
    "`guarded_acceptance` moves the limits inwards, and `guarded_rejection` outwards": (
        "`guarded_acceptance` resserre les limites, et `guarded_rejection` les élargit"
    ),
    "`{text}` must be above zero": "`{text}` doit être supérieur à zéro",
    "`{text}` is not a probability strictly between 0 and 1": (
        "`{text}` n'est pas une probabilité strictement comprise entre 0 et 1"
    ),
    "`{text}` lies on the wrong side of zero": "`{text}` est du mauvais côté de zéro",
    "`low` and `high` are offsets from the stated value, with low <= 0 <= high": (
        "`low` et `high` sont des écarts à la valeur indiquée, avec low <= 0 <= high"
    ),
    "in `{text}`, `top` or `inexact` exceeds the half-width": (
        "dans `{text}`, `top` ou `inexact` dépasse la demi-largeur"
    ),
    "in `{text}`, `low` is not below `high`": "dans `{text}`, `low` n'est pas inférieur à `high`",
    "it takes {names}": "on peut lui donner {names}",
    "`{name}` cannot take {names} together": "`{name}` ne peut pas recevoir à la fois {names}",
    "there are: {names}": "il y a : {names}",
    "there is no {what} `{name}`": "il n'y a pas de {what} `{name}`",
    "`{function}` takes no `{name}`": "`{function}` ne prend pas `{name}`",
    "`{name}` lacks {names}": "il manque {names} à `{name}`",
    "something is missing in `{text}`": "il manque quelque chose dans `{text}`",
    "write one of: {ways}": "écrivez l'une de ces formes : {ways}",
    "say by name what `{text}` is": "dites par son nom ce qu'est `{text}`",
    "`{name}` is given twice": "`{name}` est donné deux fois",
    "`{name}` is given too many arguments": "`{name}` reçoit trop de valeurs",
    "`{name}` uses this file, directly or not": "`{name}` utilise ce fichier, directement ou non",
    "a used file holds only units, functions, tables and exact `let`s": (
        "un fichier appelé par `use` ne contient que des unités, des fonctions, des tables et des `let` exacts"
    ),
    "`{name}` is already set, on line {line}": "`{name}` est déjà fixé à la ligne {line}",
    "a spec has one `each` block at most": "une spécification a au plus un bloc `each`",
    "in {name}, line {line}: {why}": "dans {name}, ligne {line} : {why}",
    "`{text}` is not a check": "`{text}` n'est pas un contrôle",
    "`{name}` is uncertain, and no rule can decide `{text}`: a rule takes one measurand against exact limits": (
        "`{name}` a une incertitude, et aucune règle ne peut trancher `{text}` : une règle compare un seul "
        "mesurande à des limites exactes"
    ),
    "write `value({name})` for its estimate, or declare a measurand for the difference and check that": (
        "écrivez `value({name})` pour son estimation, ou déclarez un mesurande pour la différence et contrôlez-le"
    ),
    "a decision rule is for a check on a measurand, and this one is on exact values": (
        "une règle de décision vaut pour le contrôle d'un mesurande, et celui-ci porte sur des valeurs exactes"
    ),
    "`{name}` is uncertain, so this check must name its decision rule (ISO/IEC 17025, 7.8.6)": (
        "`{name}` a une incertitude : ce contrôle doit nommer sa règle de décision (ISO/IEC 17025, 7.8.6)"
    ),
    "leave out `by {name}`": "retirez `by {name}`",
    "a process is for a check on a measurand, and this one is on exact values": (
        "`process` vaut pour le contrôle d'un mesurande, et celui-ci porte sur des valeurs exactes"
    ),
    "add `by` and one of {names}": "ajoutez `by` et l'une des règles {names}",
    "decision rule": "règle de décision",
    "process": "loi de production",
    'an entry of a check gives "pass", "fail" or "inconclusive"': (
        'chaque cas d\'un contrôle donne "pass", "fail" ou "inconclusive"'
    ),
    "the limits are in the wrong order, so nothing could pass": (
        "les limites sont inversées : rien ne pourrait être conforme"
    ),
    "check their order and their units": "vérifiez leur ordre et leurs unités",
    "`{text}` exists once a point, and cannot be correlated": (
        "`{text}` existe une fois par point, et ne peut pas être corrélé"
    ),
    "name one of them: {names}": "nommez l'une d'elles : {names}",
    "this correlation depends on `{name}`, and results depend on correlations": (
        "cette corrélation dépend de `{name}`, or les résultats dépendent des corrélations"
    ),
    "the correlations of {names} are impossible together": "les corrélations de {names} sont incompatibles entre elles",
    "their matrix is not positive semi-definite; a pair that is not stated has 0": (
        "leur matrice n'est pas semi-définie positive ; une paire non indiquée vaut 0"
    ),
    "`{text}` is not a source, and has none of its own": (
        "`{text}` n'est pas une source d'incertitude, et n'en a pas en propre"
    ),
    "declare what the points share outside `each`": "déclarez hors de `each` ce que les points ont en commun",
    "`{text}` has several sources": "`{text}` a plusieurs sources",
    "second order does not take the correlated sources of `{name}`": (
        "le second ordre n'admet pas les sources corrélées de `{name}`"
    ),
    "`{text}` lies outside −1 to 1": "`{text}` n'est pas compris entre −1 et 1",
    "`{text}` has no `type_a` readings to estimate a correlation from": (
        "`{text}` n'a pas de relevés `type_a` d'où estimer une corrélation"
    ),
    "state the coefficient: `correlate a, b = 0.8`": "indiquez le coefficient : `correlate a, b = 0.8`",
    "the correlation of `{one}` and `{other}` is already known": (
        "la corrélation de `{one}` et `{other}` est déjà connue"
    ),
    "`{name}` is already declared, on line {line}": "`{name}` est déjà déclaré à la ligne {line}",
    "delete one of the two, or give it another name": "supprimez l'un des deux, ou donnez-lui un autre nom",
    "`{name}` depends on itself: {path}": "`{name}` dépend de lui-même : {path}",
    "one of these must be defined without the others": "l'un d'eux doit être défini sans les autres",
    "a plot runs over an input that is one number, and `{name}` is not": (
        "une courbe fait varier un `input` qui est un seul nombre, ce que `{name}` n'est pas"
    ),
    "inputs that are swept together have one unit": "les données que l'on fait varier ensemble ont la même unité",
    "the bounds are in the wrong order": "les bornes sont inversées",
    "`{name}` is {what}, and only one number can have a source": (
        "`{name}` est {what}, et seul un nombre peut avoir une source d'incertitude"
    ),
    "a measurand is one number, with its unit": "un mesurande est un seul nombre, avec son unité",
    "declare it as in `let x: mm solves …`": "déclarez-le comme dans `let x: mm solves …`",
    "a negligible source needs its reason": "une source négligeable doit être justifiée",
    "`{name}` does not appear in its equation": "`{name}` ne figure pas dans son équation",
    "what solves an equation is one number, with a declared unit": (
        "la solution d'une équation est un seul nombre, dont l'unité est déclarée"
    ),
    "`{text}` has no `{name}`": "`{text}` n'a pas de `{name}`",
    "declare it with `input` if the lab supplies it, or else with `let`": (
        "déclarez-le avec `input` si le laboratoire le fournit, sinon avec `let`"
    ),
    "nothing is called `{name}`": "rien ne s'appelle `{name}`",
    'write `verdict({text}) is "pass"`': 'écrivez `verdict({text}) is "pass"`',
    "name one of its parts, as in `{text}.name`": "nommez l'une de ses parties, comme dans `{text}.nom`",
    "`{text}` is a record: it is written down, and never computed with": (
        "`{text}` est un `record` : on le consigne, sans jamais calculer avec lui"
    ),
    "name one point, as in `{points}[1].{name}`": "nommez un point, comme dans `{points}[1].{name}`",
    "for a position that varies, write as in `u(point.E)[n]`": (
        "pour un rang variable, écrivez comme dans `u(point.E)[n]`"
    ),
    "a unit follows its number, and has no spaces in it: `4 m/s`, `2 min^-1`": (
        "une unité suit son nombre, et ne contient pas d'espace : `4 m/s`, `2 min^-1`"
    ),
    "`{name}` exists once a point, inside `each`": "`{name}` existe une fois par point, dans `each`",
    "write `{points}.{name}` for all of them, or `{points}[1].{name}` for one": (
        "écrivez `{points}.{name}` pour tous les points, ou `{points}[1].{name}` pour un seul"
    ),
    "`{text}` is a check, and not a value": "`{text}` est un contrôle, et non une valeur",
    "`{text}` holds several things, and is not a value": "`{text}` contient plusieurs choses, et n'est pas une valeur",
    "`{text}` stands for every point": "`{text}` désigne tous les points",
    "a point is named here by a constant, from 1": "un point se désigne ici par une constante, à partir de 1",
    "`{text}` is not one value a point": "`{text}` n'est pas une seule valeur par point",
    "`{text}` is a series of uncertain values": "`{text}` est une série de valeurs incertaines",
    "only `sum`, `mean`, `count`, `value`, `u` and `U` take it: write `value({text})`": (
        "seuls `sum`, `mean`, `count`, `value`, `u` et `U` l'acceptent : écrivez `value({text})`"
    ),
    "a whole number from {least} to {most}": "un nombre entier de {least} à {most}",
    "`{text}` is not a constant": "`{text}` n'est pas une constante",
    "coverage is a factor `k = 2` or a probability `p = 95 %`": (
        "`coverage` est un facteur d'élargissement `k = 2` ou une probabilité `p = 95 %`"
    ),
    "U is rounded `nearest` or `up`": "U s'arrondit au plus proche (`nearest`) ou par excès (`up`)",
    "more than 10^8 trials": "plus de 10^8 tirages",
    "{trials} trials are too few for this coverage probability": (
        "{trials} tirages ne suffisent pas pour cette probabilité de couverture"
    ),
    "ask for at least {fewest}; JCGM 101, 7.2.2 advises {advised}": (
        "demandez-en au moins {fewest} ; le JCGM 101, 7.2.2 en conseille {advised}"
    ),
    "write its figure, or use only `let`s that need no input": (
        "écrivez sa valeur, ou n'utilisez que des `let` qui ne dépendent d'aucun `input`"
    ),
    "`{text}` cannot be computed": "`{text}` ne peut pas être calculé",
    "the header lacks {names}": "il manque {names} dans l'en-tête",
    "a cell holds one value, and not a series": "une cellule contient une seule valeur, et non une série",
    "column": "colonne",
    "distribution": "loi",
    "method": "méthode",
}
