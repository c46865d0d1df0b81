// The square-root forms for constant matrices, in a basis where the pre-array is nearly triangular already.
import type { SparseSystem } from "@kalmar/kernel";
import {
  applyMatrix,
  congruence,
  controllerForm,
  multiply,
  observerForm,
  type ReadonlyRows,
  type Rows,
  transpose,
} from "@kalmar/numerics";
import { KalmarError } from "../error.ts";
import { TermList } from "../system/draft.ts";
import { Diffuse } from "./diffuse.ts";
import { factorOf, isConstant, safeInverse } from "./dynamics.ts";
import { denseOf, type Law, type Recursion } from "./form.ts";
import { noInverse } from "./information.ts";
import { Reading } from "./reading.ts";
import { SquareRootForm } from "./square-root.ts";
import { informationRoot, SquareRootInformationForm } from "./square-root-information.ts";

/** The unknown directions of another filter, as they are in a new basis. */
class TurnedDiffuse extends Diffuse {
  follow(source: Diffuse, basis: ReadonlyRows): void {
    if (!this.active) return;
    this.active = source.active;
    this.rows = source.active ? multiply(basis, source.rows) : [];
  }
}

/** A square-root form that works in a Hessenberg basis, and takes and gives everything in the model's own. */
export class CondensedForm implements Recursion {
  private readonly inner: Recursion;
  private readonly basis: Rows;
  private readonly reading: Reading;
  private readonly system: SparseSystem;
  private readonly input = new TermList();
  private readonly diffuse: readonly [Diffuse, TurnedDiffuse];

  constructor(system: SparseSystem, start: Law, diffuse: Diffuse, information: boolean) {
    const n = system.size;
    if (!isConstant(system) || system.observation.some(({ factor }) => factor !== "constant")) {
      const other = information ? "square-root-information" : "square-root";
      throw new KalmarError(
        "unsupported",
        `A condensed form needs constant matrices and even gaps. Use the form "${other}".`,
      );
    }
    const transition = denseOf(system.transition, n, n);
    const factor = factorOf(denseOf(system.noise, n, n, true));
    const inverse = information ? safeInverse(transition, 1e7) : undefined;
    if (information && !inverse) throw noInverse("the transition");
    const reduced = inverse
      ? controllerForm(inverse, multiply(inverse, factor))
      : observerForm(transition, denseOf(system.observation, system.channels, n));
    const { basis } = reduced;
    this.basis = basis;
    this.system = system;
    this.reading = new Reading(n, 1);
    this.diffuse = [diffuse, new TurnedDiffuse(diffuse.active ? multiply(basis, diffuse.rows) : [], n)];
    for (let i = 0; i < n && system.input.length > 0; i++) this.input.add(0, i, 0, "row");
    const turned = { ...system, input: this.input.terms };
    const dynamics = { transition: reduced.transition, factor: multiply(basis, factor) };
    const mean = applyMatrix(basis, start.mean);
    if (!inverse) {
      this.inner = new SquareRootForm(turned, [mean], multiply(basis, factorOf(start.covariance)), dynamics);
      return;
    }
    const back = [...transpose(reduced.coupling), ...transpose(reduced.transition)];
    const root = multiply(basis, informationRoot(start.covariance, diffuse));
    this.inner = new SquareRootInformationForm(turned, mean, root, this.diffuse[1], { ...dynamics, back });
  }

  project(reading: Reading): void {
    const own = this.reading;
    this.diffuse[1].follow(this.diffuse[0], this.basis);
    own.observation.set(applyMatrix(this.basis, reading.observation));
    own.sides[0] = reading.sides[0];
    own.noise = reading.noise;
    this.inner.project(own);
    reading.expected[0] = own.expected[0];
    reading.signalVariance = own.signalVariance;
    reading.magnitude = own.magnitude;
  }

  update(): void {
    this.inner.update(this.reading);
  }

  absorb(_: Reading, gain: readonly number[]): void {
    this.inner.absorb(this.reading, applyMatrix(this.basis, gain));
  }

  predict(): void {
    const { input, size } = this.system;
    const push = input.length > 0 ? applyMatrix(this.basis, denseOf(input, 1, size)[0]) : [];
    for (const term of this.input.terms) term.value = push[term.column];
    this.inner.predict();
  }

  law(): Law {
    this.diffuse[1].follow(this.diffuse[0], this.basis);
    const { mean, covariance } = this.inner.law();
    const back = transpose(this.basis);
    return { mean: applyMatrix(back, mean), covariance: congruence(back, covariance) };
  }
}
