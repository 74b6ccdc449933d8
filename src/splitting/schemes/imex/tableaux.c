/* The IMEX schemes of Arens et al. 2018. Each ends on its last stage. */
#include "splitting/schemes/imex/imex.h"

#define GAMMA (1 - M_SQRT1_2)
#define DELTA (1 - 1 / (2 * GAMMA))

static const ms_tableau fbe111 = {.count = 2, .explicit = {{0}, {1}}, .implicit = {{0}, {0, 1}}};

static const ms_tableau ars222 = {.count = 3,
                                  .explicit = {{0}, {GAMMA}, {DELTA, 1 - DELTA}},
                                  .implicit = {{0}, {0, GAMMA}, {0, 1 - GAMMA, GAMMA}}};

static const ms_tableau bpr353 = {
    .count = 5,
    .explicit = {{0}, {1}, {4. / 9, 2. / 9}, {1. / 4, 0, 3. / 4}, {1. / 4, 0, 3. / 4, 0}},
    .implicit = {{0},
                 {1. / 2, 1. / 2},
                 {5. / 18, -1. / 9, 1. / 2},
                 {1. / 2, 0, 0, 1. / 2},
                 {1. / 4, 0, 3. / 4, -1. / 2, 1. / 2}},
    .starter = &ars222};

#define IMEX(coefficients)                                                                         \
  .advance = ms_imex_advance, .is_unsplit = true, .tableau = (coefficients), .read = ms_imex_read, \
  .declare = ms_imex_declare

const ms_splitting ms_splitting_fbe111 = {
    .scheme = {"fbe111", "Forward Euler for the ionic current, backward for all else; first order",
               "Arens et al. 2018, section 4.1"},
    .order = 1,
    IMEX(&fbe111)};

const ms_splitting ms_splitting_ars222 = {
    .scheme = {"ars222", "IMEX Runge-Kutta over the whole system, in two stages; second order",
               "Ascher, Ruuth and Spiteri 1997, Appl Numer Math 25:151"},
    .order = 2,
    IMEX(&ars222)};

const ms_splitting ms_splitting_bpr353 = {
    .scheme = {"bpr353", "IMEX Runge-Kutta over the whole system, in four stages; third order",
               "Boscarino, Pareschi and Russo 2013, SIAM J Sci Comput 35:A22"},
    .order = 3,
    IMEX(&bpr353)};
