// One step of ascent on the smoothed Lagrangian dual. The package comment has the relaxation.
//
// A client's subproblem is to choose a visit: two of its edges, with loads that add up to what it
// leaves of a vehicle. Entropic smoothing replaces the cheapest visit by a Gibbs distribution, in
// which a visit weighs 2^(−beta·charge). The marginal of an edge and level is the probability that
// the visit takes that edge at that load. The gradient of the smoothed dual in a multiplier is the
// difference between the marginals at the two ends of its edge. So a step has two phases:
//
//  1. compute_marginals, for each client. A visit's weight is the product of its two edges', so an
//     edge's marginal is its weight times the sum of the others', and no pair is ever listed.
//  2. update_multipliers, for each edge. Each multiplier moves by the logarithm of the ratio of its
//     two marginals, which is Sinkhorn's scaling step, damped and with Nesterov's momentum.
//
// Phase 1 costs O(edges · levels · diagonals), where a stencil has a few diagonals, and phase 2
// O(edges · levels). Both work on LANES levels at once. They are in C because Go has no vector
// instructions. Nothing here needs to be exact: the bound is evaluated in integers, in Go.
// kernel_test.go has phase 1 by brute force.
#include "kernel.h"

// Vectors, by the extensions of GCC and Clang. All is inlined, so that it is compiled for AVX2 too.

typedef float vec __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef int32_t ivec __attribute__((vector_size(4 * LANES)));

#define INLINE static inline __attribute__((always_inline))
// AT is the vector p[0], p[1], … p[7], to read or to write.
#define AT(p) (*(vec *)(p))
// ALL has x in each lane.
#define ALL(x) ((x) - (vec){0})
#define INFINITE ALL(1e30f)

// blend takes each lane from a where the mask is set, and else from b.
INLINE vec blend(ivec mask, vec a, vec b) { return (vec)((mask & (ivec)a) | (~mask & (ivec)b)); }
// These loops compile to one instruction each.
INLINE vec vmin(vec a, vec b) {
	vec least;
	for (int i = 0; i < LANES; i++) least[i] = a[i] < b[i] ? a[i] : b[i];
	return least;
}
INLINE vec vmax(vec a, vec b) {
	vec most;
	for (int i = 0; i < LANES; i++) most[i] = a[i] > b[i] ? a[i] : b[i];
	return most;
}
INLINE vec reversed(vec a) { return (vec){a[7], a[6], a[5], a[4], a[3], a[2], a[1], a[0]}; }
// backwards returns p[0], p[−1], … p[−7].
INLINE vec backwards(const float *p) { return reversed(AT(p - (LANES - 1))); }
// up_to is the mask of those of the levels k, k + 1, … k + 7 that are at most last.
INLINE ivec up_to(int k, int last) { return (ivec){0, 1, 2, 3, 4, 5, 6, 7} + k <= last; }

INLINE float sum_lanes(vec a) {
	return ((a[0] + a[4]) + (a[1] + a[5])) + ((a[2] + a[6]) + (a[3] + a[7]));
}

// exp2_neg returns 2^−x to within 0.4%, with x clamped to [0, 60]. It writes 127 − x into the bits
// of a float (Schraudolph's method), and corrects the mantissa by a parabola.
INLINE vec exp2_neg(vec x) {
	ivec bits = __builtin_convertvector((127 - vmax(vmin(x, ALL(60)), ALL(0))) * 0x1p23f, ivec);
	vec mantissa = (vec)((bits & 0x7fffff) | 0x3f800000);
	return (vec)(bits & 0x7f800000) * (mantissa + (mantissa - 1) * (mantissa - 2) * 0.3435f);
}

// Phase 1.
//
// Charges are linear between levels, so only visits with one edge on a level k count. The other
// edge is then "off" the levels, at the load that is left. Tables have a row for each edge of the
// client, and row 0 is the edge to the depot, which alone may be taken twice.

// A subproblem is one client, with its tables in the scratch. Vectors are read past the ends of
// rows. What they find there is finite, and is multiplied by a 0 from the padding of a diagonal.
typedef struct {
	client client;
	const int32_t *halves; // of the rows from 1 on
	const float *visit_terms;
	float *usage;
	int rows, width, diagonal_length;
	float *scale;        // by k: turns the weights of level k into probabilities
	float *scaled_diagonals; // the stencil times scale
	float *charge;       // by row and level
	float *on, *off;     // by row and k: the weight of the visits with this edge on, or off, level k
	float *least, *mass; // by k: the charge that has weight 1, and the weight of all visits
	vec *before;         // by row: the weights, on and off, of the rows before it
} subproblem;

// new_subproblem lays out the tables. scratchSize in kernel.go adds up their sizes.
INLINE subproblem new_subproblem(const dual *d, int v, float *scratch) {
	subproblem s = {.client = d->clients[v], .halves = d->halves + d->first[v], .width = d->width};
	s.visit_terms = d->visit_terms + (long)v * s.width;
	s.usage = d->usage + (long)v * s.width;
	s.rows = 1 + d->first[v + 1] - d->first[v];
	s.diagonal_length = 2 * s.width + LANES;
	s.scale = scratch + s.width + LANES;
	s.scaled_diagonals = s.scale + s.diagonal_length;
	s.charge = s.scaled_diagonals + s.width * s.diagonal_length + s.width;
	s.on = s.charge + s.rows * s.width;
	s.off = s.on + s.rows * s.width;
	s.least = s.off + s.rows * s.width;
	s.mass = s.least + s.width;
	s.before = (vec *)(s.mass + s.width);
	return s;
}

// load_charges fills charge, by the formulas of kernel.h.
INLINE void load_charges(const dual *d, const subproblem *s) {
	for (int k = 0; k < s->width; k += LANES)
		AT(s->charge + k) = s->client.depot_cost - s->client.radius * AT(d->ramp + k) - AT(s->visit_terms + k);
	for (int r = 1; r < s->rows; r++) {
		const int half = s->halves[r - 1];
		const edge e = d->edges[half >> 1];
		const float *multiplier = d->multipliers + (long)(half >> 1) * s->width;
		const float *edge_terms = d->edge_terms + (long)(half >> 1) * s->width;
		float *charge = s->charge + r * s->width;
		for (int k = 0; k < s->width; k += LANES) {
			const vec even = e.half_cost + AT(edge_terms + k) - AT(s->visit_terms + k);
			const vec tilt = e.tilt * AT(d->ramp + k);
			if (half & 1) AT(charge + k) = even + tilt - backwards(multiplier + d->top - k);
			else AT(charge + k) = even - tilt + AT(multiplier + k);
		}
	}
}

// interpolate applies the stencil to a row of charge, at the levels from k on.
INLINE vec interpolate(const dual *d, const subproblem *s, int r, int k) {
	const float *diagonal = d->diagonals + s->client.stencil.start + k;
	const float *charge = s->charge + r * s->width + d->top - s->client.stencil.offset - k;
	vec sum = AT(diagonal) * backwards(charge);
	for (int b = 1; b < s->client.stencil.diagonals; b++)
		sum += AT(diagonal + b * s->diagonal_length) * backwards(charge - b);
	return sum;
}

// distribute is its transpose, with the scale: it hands the probability of a load off the levels to
// the levels on either side. Lane i is for level top − (k + i).
INLINE vec distribute(const subproblem *s, int r, int k) {
	const float *diagonal = s->scaled_diagonals + k - s->client.stencil.offset;
	const float *weight = s->off + r * s->width + k - s->client.stencil.offset;
	vec sum = AT(diagonal) * AT(weight);
	for (int b = 1; b < s->client.stencil.diagonals; b++)
		sum += AT(diagonal + b * s->diagonal_length - b) * AT(weight - b);
	return sum;
}

// weigh_edges gives each edge its own weight in on and off, for the levels from k on. As usual in
// log-sum-exp, the least charge gets the weight 1. It sets least.
INLINE void weigh_edges(const dual *d, const subproblem *s, int k) {
	const float *charge = s->charge + k;
	float *on = s->on + k, *off = s->off + k;
	AT(off) = interpolate(d, s, 0, k);
	vec least_on = AT(charge), least_off = AT(off);
	vec least_visit = least_on + least_off;
	for (int r = 1; r < s->rows; r++) {
		const vec a = AT(charge + r * s->width), b = interpolate(d, s, r, k);
		AT(off + r * s->width) = b;
		least_visit = vmin(least_visit, vmin(a + least_off, b + least_on));
		least_on = vmin(least_on, a);
		least_off = vmin(least_off, b);
	}
	// One edge can be so far below the rest that their weights underflow. Every visit that matters
	// takes it, so it is raised until it is 24 bits below, and least makes up for that.
	const vec raise = vmax(least_visit - least_on - least_off - 24 / s->client.beta, ALL(0));
	AT(s->least + k) = blend(up_to(k, s->client.stencil.last), least_on + least_off + raise, INFINITE);
	for (int i = 0; i < s->rows * s->width; i += s->width) {
		AT(on + i) = exp2_neg((AT(charge + i) - (least_on + raise)) * s->client.beta);
		AT(off + i) = exp2_neg((AT(off + i) - (least_off + raise)) * s->client.beta);
	}
}

// weigh_visits multiplies each edge's weight by that of its partners, for the levels from k on.
// Those are the rows before it plus the rows after it: the total less its own would cancel.
// It sets mass.
INLINE void weigh_visits(const subproblem *s, int k) {
	float *on = s->on + k, *off = s->off + k;
	vec sum_on = ALL(0), sum_off = ALL(0);
	for (int r = 0; r < s->rows; r++) {
		s->before[2 * r] = r == 0 ? AT(on) : sum_on; // the depot is its own partner too
		s->before[2 * r + 1] = r == 0 ? AT(off) : sum_off;
		sum_on += AT(on + r * s->width);
		sum_off += AT(off + r * s->width);
	}
	vec after_on = ALL(0), after_off = ALL(0), mass = ALL(0);
	for (int r = s->rows - 1; r >= 0; r--) {
		const vec a = AT(on + r * s->width), b = AT(off + r * s->width);
		const vec visits = a * (after_off + s->before[2 * r + 1]);
		AT(off + r * s->width) = b * (after_on + s->before[2 * r]);
		AT(on + r * s->width) = visits;
		mass += visits;
		after_on += a;
		after_off += b;
	}
	AT(s->mass + k) = mass;
}

// normalize sets scale and scaled_diagonals, so that the probabilities of all visits add up to 1.
INLINE void normalize(const dual *d, const subproblem *s) {
	const stencil st = s->client.stencil;
	vec lanes = INFINITE;
	for (int k = 0; k <= st.last; k += LANES) lanes = vmin(lanes, AT(s->least + k));
	float least = lanes[0];
	for (int i = 1; i < LANES; i++) least = lanes[i] < least ? lanes[i] : least;
	vec total = ALL(0);
	for (int k = 0; k <= st.last; k += LANES) {
		const vec weight = exp2_neg((AT(s->least + k) - least) * s->client.beta);
		AT(s->scale + k) = blend(up_to(k, st.last), weight, ALL(0));
		total += AT(s->scale + k) * AT(s->mass + k);
	}
	const float inverse = 1 / sum_lanes(total);
	for (int k = 0; k < s->width; k += LANES) {
		const vec scale = k <= st.last ? AT(s->scale + k) * inverse : ALL(0);
		AT(s->scale + k) = scale;
		for (int i = k; i < st.diagonals * s->diagonal_length; i += s->diagonal_length)
			AT(s->scaled_diagonals + i) = scale * AT(d->diagonals + st.start + i);
	}
}

// own_marginals are those of a row at the levels from k on, as this client sees them.
INLINE vec own_marginals(const dual *d, const subproblem *s, int r, int k) {
	return AT(s->on + r * s->width + k) * AT(s->scale + k) + reversed(distribute(s, r, d->top - k - (LANES - 1)));
}

// store_marginals writes those of the client's half-edges, and its usage. It returns the flow to the depot.
INLINE float store_marginals(const dual *d, const subproblem *s) {
	for (int k = 0; k < s->width; k += LANES) AT(s->usage + k) = own_marginals(d, s, 0, k);
	for (int r = 1; r < s->rows; r++) {
		const int second = s->halves[r - 1] & 1;
		float *marginal = d->marginals + (long)s->halves[r - 1] * s->width;
		// Level k of the first end is level top − k of the second. The row of charge is free by now.
		float *own = second ? s->charge + r * s->width : marginal;
		for (int k = 0; k < s->width; k += LANES) {
			AT(own + k) = own_marginals(d, s, r, k);
			AT(s->usage + k) += AT(own + k);
		}
		for (int k = 0; second && k < s->width; k += LANES)
			AT(marginal + k) = blend(up_to(k, d->top), backwards(own + d->top - k), ALL(0));
	}
	vec depot = ALL(0);
	for (int k = 0; k <= s->client.stencil.last; k += LANES)
		depot += AT(s->scale + k) * (AT(s->on + k) + AT(s->off + k));
	return sum_lanes(depot);
}

// compute_marginals is phase 1 for the client v.
INLINE void compute_marginals(const dual *d, int v, float *scratch) {
	const subproblem s = new_subproblem(d, v, scratch);
	load_charges(d, &s);
	for (int k = 0; k <= s.client.stencil.last; k += LANES) {
		weigh_edges(d, &s, k);
		weigh_visits(&s, k);
	}
	normalize(d, &s);
	d->clients[v].depot_flow = store_marginals(d, &s);
}

// Phase 2.

// DAMPING is the share of Sinkhorn's step that is taken. Both edges of a visit move at once, so
// more than a half would overshoot.
static const float DAMPING = 0.4f;
// EPSILON is added to each marginal. The ratio of two tiny ones follows no gradient, and with
// momentum such steps diverge.
static const float EPSILON = 0x1p-8f;

// update_multipliers is phase 2 for the edge e. The end with the larger marginal is charged more.
INLINE void update_multipliers(const dual *d, long e) {
	float *multiplier = d->multipliers + e * d->width, *velocity = d->velocities + e * d->width;
	const float *first = d->marginals + 2 * e * d->width, *second = first + d->width;
	vec flow = ALL(0);
	for (int k = 0; k < d->width; k += LANES) {
		const vec a = AT(first + k), b = AT(second + k);
		// The bits of a float, over 2^23, are about its logarithm to base 2, plus a constant.
		const vec log_ratio = __builtin_convertvector((ivec)(a + EPSILON) - (ivec)(b + EPSILON), vec);
		const vec step = log_ratio * 0x1p-23f * (DAMPING * d->edges[e].step);
		AT(velocity + k) = d->momentum * AT(velocity + k) + step;
		AT(multiplier + k) += step + d->momentum * AT(velocity + k);
		flow += a + b;
	}
	d->edges[e].flow = sum_lanes(flow) / 2;
}

// Band cuts. Their duals move in bands.go, between these two loops.

// among is 1 for those of the levels k, k + 1, … k + 7 that lie from low to high, and else 0.
INLINE vec among(int k, int low, int high) { return blend(up_to(k, high) & ~up_to(k, low - 1), ALL(1), ALL(0)); }

// edge_weights and visit_weights are a cut's coefficients at the levels from k on, as in addToEdge and addToVisit.
INLINE vec edge_weights(const dual *d, const band *b, int k) {
	return among(k, b->low, b->high) + among(k, d->top - b->high, d->top - b->low);
}
INLINE vec visit_weights(const dual *d, const band *b, int k) {
	return among(k, 0, b->high) - among(k, d->top - b->low + 1, d->top);
}

// measure_band sets the two sides of a cut.
INLINE void measure_band(const dual *d, band *b) {
	vec edges = ALL(0), visits = ALL(0);
	for (int k = 0; k < d->width; k += LANES) {
		vec usage = ALL(0), flow = ALL(0);
		for (int i = b->members; i < b->inner; i++) usage += AT(d->usage + (long)d->band_rows[i] * d->width + k);
		visits += usage * visit_weights(d, b, k);
		const vec weights = edge_weights(d, b, k);
		if (sum_lanes(weights) == 0) continue;
		for (int i = b->inner; i < b->end; i++) {
			const float *first = d->marginals + 2L * d->band_rows[i] * d->width + k;
			flow += AT(first) + AT(first + d->width);
		}
		edges += flow * weights;
	}
	b->edges = sum_lanes(edges) / 2;
	b->visits = sum_lanes(visits);
}

// add_band adds the change of a cut's dual to the terms.
INLINE void add_band(const dual *d, const band b) {
	for (int k = 0; k < d->width && b.change != 0; k += LANES) {
		const vec to_visit = b.change * visit_weights(d, &b, k), weights = edge_weights(d, &b, k);
		for (int i = b.members; i < b.inner; i++) AT(d->visit_terms + (long)d->band_rows[i] * d->width + k) += to_visit;
		if (sum_lanes(weights) == 0) continue;
		for (int i = b.inner; i < b.end; i++) AT(d->edge_terms + (long)d->band_rows[i] * d->width + k) += b.change / 2 * weights;
	}
}

// The entry point.

INLINE void run(phase p, dual d, int from, int to, float *scratch) {
	for (int i = from; i < to; i++) {
		switch (p) {
		case COMPUTE_MARGINALS: compute_marginals(&d, i, scratch); break;
		case UPDATE_MULTIPLIERS: update_multipliers(&d, i); break;
		case MEASURE_BANDS: measure_band(&d, d.bands + i); break;
		case ADD_BANDS: add_band(&d, d.bands[i]); break;
		}
	}
}

#if defined(__x86_64__)
#include <xmmintrin.h>

__attribute__((target("avx2")))
static void run_avx2(phase p, dual d, int from, int to, float *scratch) {
	run(p, d, from, to, scratch);
}

// Subnormal numbers are slow on x86, so they are flushed to 0 for the length of a call.
void run_phase(phase p, dual d, int from, int to, float *scratch) {
	const unsigned mode = _mm_getcsr();
	_mm_setcsr(mode | _MM_FLUSH_ZERO_ON);
	if (__builtin_cpu_supports("avx2")) run_avx2(p, d, from, to, scratch);
	else run(p, d, from, to, scratch);
	_mm_setcsr(mode);
}
#else
void run_phase(phase p, dual d, int from, int to, float *scratch) { run(p, d, from, to, scratch); }
#endif
