(** * The main theorems

    The build fails unless Coq finds that, taken together, they rest on no axiom and no unfinished proof. *)

From Repcut Require Import Base.Evaluate Checker.Check.
From Repcut Require Import Paper.GomoryHu Paper.HittingSet Paper.IsolatingCuts Paper.Labels.
From Repcut Require Import Paper.Reductions Paper.Trees.

Definition main_theorems := (
  is_feasible_spec,
  checker_sound,
  steiner_multicut_to_some_to_some,
  some_to_some_to_steiner_multicut,
  fixed_to_single_to_steiner_multicut,
  fixed_to_single_to_some_to_single,
  fixed_to_single_to_some_to_all,
  k_cut_to_single_to_single,
  hitting_set_to_fixed_to_single,
  labels_suffice,
  labellings_are_feasible,
  isolating_cuts_all_to_all,
  isolating_cuts_single_to_all,
  tree_greedy_single_to_single,
  gomory_hu_never_stuck,
  gomory_hu_single_to_single
).

Print Assumptions main_theorems.
