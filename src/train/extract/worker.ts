import { serve } from "../worker_function.ts";
import { runStep, type StepCall, Steps } from "./steps.ts";

const steps = new Steps();
serve((call: StepCall) => runStep(steps, call));
