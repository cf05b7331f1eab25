import { serve } from "../remote.ts";
import { runPass } from "./pass.ts";

serve(runPass);
