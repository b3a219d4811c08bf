(** * The step [path]: if the ends of a walk are apart, so are two consecutive nodes on it *)

From Repcut Require Export Checker.Cases.
Local Open Scope Z_scope.

(** The walk has come from [start] to [here]. Each further hop counts 1, and the two ends count -1. *)
Fixpoint detour (start here : node) (rest : list node) : form :=
  match rest with
  | [] => [(Apart start here, -1)]
  | next :: later => (Apart here next, 1) :: detour start next later
  end.

Definition triangle_inequality (start : node) (rest : list node) : fact := Fact 1 (detour start start rest) 0.

(** Each hop uses the triangle inequality once. *)
Lemma detour_value k part start rest :
  forall here, 0 <= apart part start here + value k part (detour start here rest).
Proof.
  induction rest as [|next rest IH]; intros here; cbn [detour value truth]; [lia|].
  specialize (IH next).
  pose proof (apart_spec part start here). pose proof (apart_spec part here next).
  pose proof (apart_spec part start next). lia.
Qed.

Lemma detour_only_named k start rest : forall here, only_named k (detour start here rest) = true.
Proof. induction rest; cbn; auto. Qed.

(** At the start no node is apart from itself, so the whole form is at least 0. *)
Lemma triangle_inequality_holds k part start rest : holds k part (triangle_inequality start rest).
Proof.
  split; [apply detour_only_named|]. cbn [triangle_inequality least sign terms].
  pose proof (detour_value k part start rest start).
  pose proof (apart_spec part start start). lia.
Qed.
