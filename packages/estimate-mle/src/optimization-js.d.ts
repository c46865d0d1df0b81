declare module "optimization-js" {
  type Value = (point: number[]) => number;
  type Gradient = (point: number[]) => number[];
  const library: {
    random: () => number;
    Real(low: number, high: number): unknown;
    minimize_Powell(value: Value, start: number[]): unknown;
    minimize_GradientDescent(value: Value, gradient: Gradient, start: number[]): unknown;
    minimize_L_BFGS(value: Value, gradient: Gradient, start: number[]): unknown;
    rs_minimize(
      value: Value,
      dimensions: unknown[],
      calls: number,
      randomStarts: number,
      mutationRate: number,
    ): unknown;
  };
  export default library;
}
