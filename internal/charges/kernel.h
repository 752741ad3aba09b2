// The data of the ascent, as kernel.c and Go share it. kernel.c has the method.
#include <stdint.h>

// LANES is the number of floats in a vector.
enum { LANES = 8 };

// A stencil serves the clients of one demand. When one edge of a visit is on level k, the other has
// the load that is left, which lies between two levels. The stencil interpolates a charge there.
// It is a banded matrix: entry k of diagonal b is the weight of level top − (k + offset + b).
// A diagonal has 2·width + LANES floats, of which all after entry last are 0.
typedef struct {
	int32_t last;          // the highest k that leaves room for the demand
	int32_t offset, diagonals; // as above
	int32_t start;         // of its first diagonal in dual.diagonals
} stencil;

// The edge to the depot charges a client depot_cost − radius·ramp[k] on level k.
typedef struct {
	stencil stencil;
	float beta;               // the inverse temperature, in bits for each unit of cost
	float depot_cost, radius; // depot_cost is radius less the duals of cuts
	float depot_flow;         // how much the client uses that edge, from 0 to 2
	float cuts;               // how many cuts with a positive dual hold it
} client;

// An edge charges its first end half_cost − tilt·ramp[k] + multiplier[k] on level k, and its second
// end half_cost + tilt·ramp[k] − multiplier[top − k]. Band cuts add edge_terms[k] to both, and take
// a client's visit_terms[k] off all that it is charged.
typedef struct {
	float half_cost; // half of its cost less the duals of cuts
	float tilt;      // half of the first end's radius less the second's
	float step;      // the change of a multiplier that doubles the ratio of its ends' marginals
	float flow;      // how much its ends use it, on average
	float cuts;      // how many cuts with a positive dual it crosses
} edge;

// A band is a band cut on the levels from low to high, as bands.go defines it.
typedef struct {
	int32_t low, high;
	int32_t members, inner, end; // where its members but the root, and its inner edges, lie in dual.band_rows
	float edges, visits;         // its two sides
	float change;                // of its dual, since the terms were last brought up to date
} band;

// A dual is the whole state. Its tables have rows of width floats, for the levels 0 to top.
typedef struct {
	client *clients;
	edge *edges;
	const int32_t *first, *halves;   // client v has halves[first[v]] up to halves[first[v + 1]]
	float *multipliers, *velocities; // a row for each edge, after LANES floats of padding
	float *marginals;                // a row for each half-edge, by the levels of the first end
	float *usage;                    // a row for each client: the marginals of all its edges
	band *bands;
	const int32_t *band_rows;
	float *edge_terms;               // a row for each edge, the same from either end
	float *visit_terms;              // a row for each client
	const float *ramp, *diagonals;   // ramp falls from 1 to −1 with the load
	int top, width;
	float momentum; // the share of its velocity that a multiplier keeps
} dual;

typedef enum { COMPUTE_MARGINALS, UPDATE_MULTIPLIERS, MEASURE_BANDS, ADD_BANDS } phase;

// run_phase runs a phase on the clients, edges or bands in [from, to). Threads may run one phase on
// different ranges, but for ADD_BANDS. For COMPUTE_MARGINALS each needs a scratch of zeros.
void run_phase(phase p, dual d, int from, int to, float *scratch);
