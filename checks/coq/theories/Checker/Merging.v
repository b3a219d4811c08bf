(** * Union-find

    Its one proved property is that it merges nothing without cause. Where the checker needs the converse, it
    tests the outcome. *)

From Repcut Require Export Checker.Tables.

Record classes := Classes { parent : table positive; size : table positive }.

Definition singletons : classes := Classes Empty Empty.

Fixpoint climb (steps : nat) (parents : table positive) (x : positive) : positive :=
  match steps, lookup x parents with
  | S fewer, Some above => climb fewer parents above
  | _, _ => x
  end.

(** The smaller class goes below the larger, so no path is longer than this. *)
Definition longest_path : nat := 64.

Definition leader (m : classes) : positive -> positive := climb longest_path (parent m).

Definition merge (x y : positive) (m : classes) : classes :=
  let (a, b) := (leader m x, leader m y) in
  if (a =? b)%positive then m else
  let (size_a, size_b) := (or_else xH (lookup a (size m)), or_else xH (lookup b (size m))) in
  let link below above :=
    Classes (store below above (parent m)) (store above (size_a + size_b)%positive (size m)) in
  if (size_a <? size_b)%positive then link a b else link b a.

Definition constant_on {A} (f : positive -> A) (m : classes) : Prop :=
  forall x above, lookup x (parent m) = Some above -> f above = f x.

(** A function that no link changes is the same at the leader. *)
Lemma constant_on_leader {A} (f : positive -> A) m x : constant_on f m -> f (leader m x) = f x.
Proof.
  intros H. unfold leader. revert x.
  induction longest_path as [|steps IH]; intros x; cbn; [easy|].
  destruct (lookup x (parent m)) eqn:E; [|easy]. rewrite IH. now apply H.
Qed.

(** The new link joins the leaders of two items on which the function agrees. *)
Lemma constant_on_merge {A} (f : positive -> A) m x y :
  f x = f y -> constant_on f m -> constant_on f (merge x y m).
Proof.
  intros E H.
  rewrite <- (constant_on_leader f m x H), <- (constant_on_leader f m y H) in E.
  unfold merge.
  destruct (_ =? _)%positive; [easy|].
  destruct (_ <? _)%positive; intros z above; cbn [parent]; rewrite lookup_store;
    (destruct (z =? _)%positive eqn:Hz; [apply Pos.eqb_eq in Hz; congruence|apply H]).
Qed.
