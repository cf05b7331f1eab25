import { serve } from "../worker_function.ts";
import { runPass } from "./pass.ts";

serve(runPass);
