(** * Components and partitions

    A partition is a function that names the part of each node. The components of G - C are one, and the
    edges between the parts of one are a cut. *)

From Repcut Require Export Definitions Base.Lists.

Definition same {A} (part : node -> A) (u v : node) : Prop := part u = part v.

Definition crossing (part : node -> nat) : cut := fun e => negb (part (end1 e) =? part (end2 e)).

(** The parts are unions of components of G - C. *)
Definition respects {A} (G : graph) (C : cut) (part : node -> A) : Prop :=
  forall e, In e G -> C e = false -> part (end1 e) = part (end2 e).

(** What no kept edge changes, no path changes. *)
Lemma connected_same {A} G C (part : node -> A) u v :
  respects G C part -> connected G C u v -> part u = part v.
Proof. intros H. induction 1; auto; congruence. Qed.

(** An edge that does not cross has both ends in one part. *)
Lemma crossing_respects G part : respects G (crossing part) part.
Proof. intros e _. unfold crossing. now rewrite negb_false_iff, Nat.eqb_eq. Qed.

(** Keeping more edges connects more. *)
Lemma connected_mono G C G' C' u v :
  (forall e, In e G -> C e = false -> In e G' /\ C' e = false) -> connected G C u v -> connected G' C' u v.
Proof.
  intros H. induction 1 as [e He Hkept| | |]; eauto using connected.
  destruct (H e He Hkept). now constructor.
Qed.

(** The components, found by merging the two ends of each kept edge. This is meant for proofs, not speed. *)
Fixpoint component (G : graph) (C : cut) : node -> nat :=
  match G with
  | [] => Pos.to_nat
  | e :: rest =>
      let part := component rest C in
      if C e then part else
      let (old, new) := (part (end1 e), part (end2 e)) in
      fun v => let c := part v in if c =? old then new else c
  end.

(** Merging the ends of one edge keeps the ends of the earlier ones together. *)
Lemma component_respects G C : respects G C (component G C).
Proof.
  induction G as [|e G IH]; intros f Hf Hkept; [easy|]. cbn. destruct Hf as [->|Hf].
  - rewrite Hkept, Nat.eqb_refl. now destruct (_ =? _).
  - destruct (C e); now rewrite (IH f Hf Hkept).
Qed.

(** Two nodes that a merge brings together are joined through its edge. *)
Lemma component_connected G C : forall u v, component G C u = component G C v -> connected G C u v.
Proof.
  induction G as [|e G IH]; intros u v; cbn.
  - intros ->%Pos2Nat.inj. apply connected_refl.
  - assert (Hold : forall x y, component G C x = component G C y -> connected (e :: G) C x y).
    { intros x y H%IH. revert H. apply connected_mono. auto with datatypes. }
    destruct (C e) eqn:Hkept; [apply Hold|].
    assert (Hnew : connected (e :: G) C (end1 e) (end2 e)) by (constructor; auto with datatypes).
    destruct (Nat.eqb_spec (component G C u) (component G C (end1 e))) as [Hu%Hold|_],
             (Nat.eqb_spec (component G C v) (component G C (end1 e))) as [Hv%Hold|_];
      intros H%Hold; eauto using connected_sym, connected_trans.
Qed.

(** So equal numbers mean one component, and being connected is decidable. *)
Lemma component_spec G C u v : component G C u = component G C v <-> connected G C u v.
Proof. split; [apply component_connected|apply connected_same, component_respects]. Qed.

(** Splitting a part never breaks a demand. *)
Lemma demands_finer P sets (coarse fine : node -> node -> Prop) :
  (forall u v, fine u v -> coarse u v) -> demands P sets coarse -> demands P sets fine.
Proof.
  intros Hfiner. assert (Hapart : forall u v, ~ coarse u v -> ~ fine u v) by auto.
  destruct P; cbn.
  - eauto.
  - intros (t & Ht & H). eauto 7.
  - intros (t & Ht & H). eauto 7.
  - intros (t & Ht & H). eauto 7.
  - intros (t & Ht & H). exists t. split; [assumption|]. intros i j Hi Hj Hij.
    destruct (H i j Hi Hj Hij) as (u & ? & ?). eauto.
  - intros H i j Hi Hj Hij. destruct (H i j Hi Hj Hij) as (u & v & ? & ? & ?). eauto 6.
  - intros H i j Hi Hj Hij. destruct (H i j Hi Hj Hij) as (u & ? & ?). eauto 6.
  - intros H i Hi. destruct (H i Hi) as (u & v & ? & ? & ?). eauto 6.
  - intros (colour & ? & ? & ? & ?). exists colour. auto 7.
Qed.

(** A cut is feasible when some coarsening of its components meets the demands. *)
Lemma feasible_by_partition {A} I C (part : node -> A) :
  respects (edges I) C part -> demands (variant I) (candidates I) (same part) -> feasible I C.
Proof. intros H. apply demands_finer. intros u v. now apply connected_same. Qed.

(** Feasibility can be read off the numbered components. *)
Lemma feasible_components I C :
  feasible I C <-> demands (variant I) (candidates I) (same (component (edges I) C)).
Proof. split; apply demands_finer; intros u v; apply component_spec. Qed.

(** A set that is not empty has a member to name. *)
Lemma has_member sets i : none_empty sets -> i < length sets -> exists v, In v (nth i sets []).
Proof.
  intros H Hi. specialize (H _ (nth_In sets [] Hi)).
  destruct (nth i sets []) as [|v]; [easy|]. exists v. now left.
Qed.
