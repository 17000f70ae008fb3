"""The tuned numbers for Chinese, Japanese and Korean. Odds are natural log odds, and scores are in nats.

A full character is 40 columns wide. A line's worth is the sum of its characters' confidences.
"""

from __future__ import annotations


class Tuning:
    # Signs of these scripts, where no option names them.
    doubtful_in_a_crop = 0.5  # probability, below which a Latin word may be something else
    doubtful_on_a_page = 0.3  # where most such text is listed as unread instead
    first_sign = 2.0  # the spotter's odds of such a character, at a place that was read for Latin letters
    # Added to the spotter's odds, without a sure Latin word and with one. A crop seldom has both kinds of text.
    page_leeway, crop_leeway = (2.5, 0.0), (0.0, -1.5)
    most_signs = 2  # such places that are followed
    promising_sign = 0.9  # the spotter's mean odds along such a track,
    promising_odds = 8.0  # the cutter's highest,
    promising_evidence = 9.0  # and the evidence of one short reading
    first_evidence = 12.0  # that some line of a picture needs, or else it has none of these scripts
    letters_a_square = 2.0  # that one such character is worth, against a Latin reading of its crop

    # Following and cutting.
    least_odds = 0.0  # the scout's, of any text
    square_odds = 2.0  # the cutter's, of such a character, below which the cells are not classified
    cut_margin = 4.0  # behind the cutter's best path, within which a cell is classified,
    doubtful_margin = 12.0  # and on a line that is read again

    # Reading a line again.
    hole = 18.0  # columns of a cell that gave no character, for which it is
    sure_line = 0.9  # mean confidence, from which it is not
    fair_line = 0.75  # below which its bearing may be wrong, whatever the scout says
    long_line = 10  # characters, of which so many sure ones are no halves;
    long_leave = 0.2  # and for which this much less confidence shows that a crop's course is right
    sure_bearing = 6.0  # odds of which way is up, of its polarity or of its being a column
    probed_confidence = 0.6  # that a part of a long line needs in some bearing, before the whole is read in each
    upright_worth = 3.0  # for a reading that stands upright
    slight_lean = 0.04  # radians, from which a line of a page is also read without its lean
    page_worth = 10.0  # and for one that stands as the rest of its page does
    narrow_pitch = 0.4  # of a track, where square characters have 0.5, below which it is also read as if they were
    like_pitch = 0.85  # of its page's, below which it is also read at that
    narrow_power = 0.7  # of its pitch over theirs, by which a line's score is then multiplied
    # Times its height and its pitch, and heights down.
    refits = (1, 1, 0), (0.9, 1, 0), (1.11, 1, 0), (1, 1, 0.05), (1, 1, -0.05), (1, 0.85, 0), (1, 1.18, 0)

    # Which lines of a page stand.
    least_confidence = 0.45  # below which a character, or a line on average, is hardly read
    least_worth = 0.5  # of a line's distinct characters,
    least_variety = 0.4  # and as a share of that of all
    least_belief = 8.8  # its score for each character, and these times
    spotter_weight = 0.4  # the spotter's mean odds,
    cutter_weight = 0.2  # the cutter's highest
    length_weight = 0.7  # and the log of that worth
    company_worth = 2.5  # more if it runs as another line of its page does, at about that size
    hopeless_belief = 6.5  # below which it is not read again
    sure_latin = 0.9  # probability of a word whose ink starts no line
    kept_latin = 0.6  # and of one within a line, that is not read again
    most_hidden = 3.0  # characters of other lines, under each of its own
    seed_sign = -1.0  # the spotter's odds at a seed,
    seed_zooms = 1.05, 1.6  # at either of these times its height
    gleaned_sign = -5.0  # or at a blob in the frame of a line nearby,
    track_sign = -0.5  # and once the scout has moved that onto its text
    lowest = 7.0  # pixels of a chain; smaller characters are blots
    gleaned_blob = 0.5  # the text filter's probability, from which a blob that no line covers is tried,
    least_part = 0.5  # if it is this share of the nearest line's height,
    most_gleaned = 150  # and among the largest so many for each line
    short_line = 3  # characters, below which a line's direction is not known
    lone_pitch = 2.5  # that a character with no neighbour is taken to have
    column_cost = 0.5  # of a character's score, since rows are the commoner
    loose_pitch = 1.3  # heights, from which the characters may be the first of several lines each
    crossed_share = 0.3  # and if more of them are in such lines, they are no line themselves
    pitch_cost = 4.0  # of a character's score, for the log of that
    other_writing = 6.0  # by which a line must be better in another writing than its page's

    own_latin = 0.6  # of the cells' confidence in a Latin word, that the usual reader needs to overrule them

    # Spaces, in columns beyond the usual gap of the line.
    wide_space = 30.0  # between two wide characters
    narrow_space = 17.0  # beside a Latin one; typesetters put a thinner one there unasked
    korean_space = 7.0  # beside a mark or a Latin word among Hangul,
    gap_weight = 0.5  # with these odds for each column more
    spaced_step = 1.11  # times the pitch of Hangul, from which a step holds a space
    step_weight = 35.0  # odds for each pitch more
    mark_room = 26.0  # more beside a wide mark, which fills only a corner of its square


# The decoder's.
WEIGHTS = {
    "cut_weight": 0.4,  # of the cutter's odds; the classifier has seen the same ink
    "cell_worth": 0.5,  # for each character,
    "width_worth": 6.5,  # and for a full one's width, so that ink is rather explained than left out
    "crowding": 0.7,  # for each column by which two full characters are too close, as the halves of 明 or of 二 are
    "latin_cost": 0.0,  # for a Latin letter or a digit
    "wide_cost": 3.0,  # for a mark of ASCII that is as wide as 一, since its wide form is rare
    "prior_weight": 0.7,  # below 1, since names and signs are not like the text that was counted
    "usual_cost": 6.5,  # of a character under the prior, so that the prior favours neither more of them nor fewer
    "temperature": 1.0,  # by which scores are divided for the confidences
}
IN_A_COLUMN = WEIGHTS | {"latin_cost": 5.0}  # where Latin letters are rare, and 으 is much like a sideways O and I
