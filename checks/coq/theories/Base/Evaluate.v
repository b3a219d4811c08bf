(** * The definitions as a program

    [is_feasible] is true exactly when [feasible] holds. So running it shows what the definitions say. *)

From Repcut Require Export Base.Decide.

(** Every way to take one member of each set. *)
Fixpoint choices (sets : list (list node)) : list (list node) :=
  match sets with
  | [] => [[]]
  | T :: rest => flat_map (fun t => map (cons t) (choices rest)) T
  end.

(** Any representatives are among the choices. *)
Lemma in_choices sets : forall t, (forall i, i < length sets -> In (t i) (nth i sets [])) ->
  In (map t (seq 0 (length sets))) (choices sets).
Proof.
  induction sets as [|T sets IH]; intros t H; cbn; [auto|]. apply in_flat_map.
  exists (t 0). split.
  - apply (H 0). cbn. lia.
  - apply in_map. rewrite <- seq_shift, map_map. apply IH. intros i Hi. apply (H (S i)).
    cbn. lia.
Qed.

(** So valid representatives are found, and pass the test. *)
Lemma represent_complete part sets :
  demands SingleToSingle sets (same part) -> existsb (represent part sets) (choices sets) = true.
Proof.
  intros (t & Ht & Hapart). apply existsb_exists. eexists.
  split; [apply in_choices, Ht|].
  unfold represent. rewrite !andb_true_iff, Nat.eqb_eq, Nat.leb_le, all_below_spec.
  repeat split.
  - now rewrite map_length, seq_length.
  - intros i Hi. rewrite nth_tabulated, has_spec; auto.
  - rewrite <- (map_length part) at 1.
    now apply many_values_spec, parts_of_representatives.
Qed.

(** The search ends at a set that meets the part, or finds that none does. *)
Lemma first_meeting_spec all c (i := first_meeting all c) :
  (i < length all /\ In c (nth i all [])) \/ (i = length all /\ forall j, ~ In c (nth j all [])).
Proof.
  subst i. induction all as [|K all IH]; cbn; [right; split; [|intros []]; easy|].
  destruct (has K c) eqn:E; [left; rewrite <- has_spec; auto with arith|].
  destruct IH as [[]|[-> H]]; [auto with arith|]. right. split; [easy|].
  intros [|j]; [rewrite <- has_spec; congruence|apply H].
Qed.

(** Any valid colouring agrees with ours on the terminals' parts; elsewhere Condition B allows ours. *)
Lemma colourable_complete part lists sets : spare_colour_allowed (LiftedCut lists) sets ->
  demands (LiftedCut lists) sets (same part) -> colourable part lists sets = true.
Proof.
  intros Hspare (colour & _ & Hterminals & Hlists & Hsame).
  assert (Hours : forall v, let c := first_meeting (map (met part) sets) (part v) in
                            c = colour v \/ (c = length sets /\ ~ In v (concat sets))).
  { intros v.
    destruct (first_meeting_spec (map (met part) sets) (part v)) as [[Hi H]|[Hi H]];
      rewrite map_length in Hi; [left|right].
    - rewrite nth_met in H. apply in_met in H as (s & <-%Hsame & Hs). symmetry. auto.
    - split; [easy|]. intros (j & _ & Hv)%in_concat_nth. apply (H j).
      rewrite nth_met, in_met. eauto. }
  unfold colourable. rewrite andb_true_iff, all_below_spec, forallb_forall. split.
  - intros i Hi. apply forallb_forall. intros s Hs. apply Nat.eqb_eq.
    destruct (Hours s) as [->|[_ []]]; [auto|]. apply in_concat_nth. eauto.
  - intros [v allowed] Hv. apply existsb_exists. eexists. split; [|apply Nat.eqb_refl].
    destruct (Hours v) as [->|[-> Hother]]; [auto|].
    now destruct (Hspare lists v allowed).
Qed.

Definition is_feasible (I : instance) (C : cut) : bool :=
  let numbered := component (edges I) C in
  let part v := Pos.of_succ_nat (numbered v) in
  match variant I with
  | SingleToSingle => existsb (represent part (candidates I)) (choices (candidates I))
  | P => meets_demands part P (candidates I) []
  end.

(** On the true components, each test is complete as well as sound. *)
Theorem is_feasible_spec I C :
  spare_colour_allowed (variant I) (candidates I) -> is_feasible I C = true <-> feasible I C.
Proof.
  intros Hspare. unfold is_feasible. set (part := fun v => Pos.of_succ_nat _).
  transitivity (demands (variant I) (candidates I) (same part)).
  - destruct (variant I); try (now apply plainly_met_spec); split.
    + intros (chosen & _ & H)%existsb_exists. now apply represent_sound in H.
    + apply represent_complete.
    + apply colourable_sound.
    + now apply colourable_complete.
  - rewrite feasible_components. split; apply demands_finer; unfold same, part; lia.
Qed.
