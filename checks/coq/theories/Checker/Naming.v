(** * Parts that are named after the sets: the first case, and the step [represent] *)

From Repcut Require Import Paper.Labels.
From Repcut Require Export Checker.Cases.

Definition one_part_a_set (family : list (list node)) : case -> case :=
  name_parts_below (Pos.of_succ_nat (length family)).

(** ** The first case *)

Definition place_sets (family : list (list node)) : case :=
  fold_left (fun c '(i, T) => fold_left (fun c v => place v i c) T c) (numbered family)
    (one_part_a_set family no_decisions).

Definition bar_unlisted (q : nat) (c : case) (entry : node * list nat) : case :=
  let (v, allowed) := entry in
  fold_left (fun c i => if existsb (Nat.eqb i) allowed then c else bar v (Pos.of_succ_nat i) c) (seq 0 q) c.

Definition first_case (P : problem) (family : list (list node)) : case :=
  match P with
  | AllToAll => if plainly_met (fun v => v) P family then place_sets family else no_decisions
  | LiftedCut lists => fold_left (bar_unlisted (length family)) lists (place_sets family)
  | _ => no_decisions
  end.

(** Within a case that has a named part for each of q sets. *)
Definition within_sets (q : nat) (part : partition) (c : case) : Prop :=
  within c part /\ unnamed c = Pos.of_succ_nat q.

Section Coloured.
  Variables (family : list (list node)) (colour : node -> nat).
  Hypothesis sets_have_their_colours :
    forall i, i < length family -> forall v, In v (nth i family []) -> colour v = i.
  Let part v := Pos.of_succ_nat (colour v).

  (** Each member is placed in the part of its own colour. *)
  Lemma within_place_sets : within_sets (length family) part (place_sets family).
  Proof.
    unfold place_sets.
    apply fold_left_keeps; [|split; [apply within_no_decisions|easy]].
    intros [i T] c (n & -> & Hn & ->)%numbered_is_set. apply fold_left_keeps.
    intros v c' Hv [Hc Hk].
    split; [|easy]. apply within_place; [easy| |lia]. unfold part. f_equal. auto.
  Qed.

  (** A node has a colour of its list, so it has none of the others. *)
  Lemma within_bar_unlisted q c v allowed :
    In (colour v) allowed -> within_sets q part c -> within_sets q part (bar_unlisted q c (v, allowed)).
  Proof.
    intros Hv. apply fold_left_keeps. intros i c' Hi%in_range [Hc Hk].
    destruct (existsb _ _) eqn:E; split; try easy. apply within_bar; [easy| |lia].
    apply not_true_iff_false in E. contradict E. apply existsb_exists.
    exists (colour v).
    rewrite Nat.eqb_eq. split; [easy|unfold part in E; lia].
  Qed.
End Coloured.

(** Every feasible cut holds the cut of a partition of the first case. *)
Lemma first_case_covers I C : candidates I <> [] -> feasible I C -> exists colour : node -> nat,
  respects (edges I) C colour /\ demands (variant I) (candidates I) (same colour) /\
  within (first_case (variant I) (candidates I)) (fun v => Pos.of_succ_nat (colour v)).
Proof.
  intros Hsome Hfeasible.
  assert (Hcomponents :
    exists colour, respects (edges I) C colour /\ demands (variant I) (candidates I) (same colour) /\
                          within no_decisions (fun v => Pos.of_succ_nat (colour v))).
  { exists (component (edges I) C). split; [apply component_respects|].
    split; [now apply feasible_components|easy]. }
  destruct I as [[] G family]; try exact Hcomponents; cbn [variant edges candidates first_case] in *.
  - destruct plainly_met; [|easy].
    apply (labels_suffice _ (concat family)) in Hfeasible as (colour & _ & Hrows & Hrespects); [|easy|].
    + exists colour. split; [easy|]. split; [|now apply within_place_sets].
      intros i j Hi Hj Hij u v Hu%Hrows Hv%Hrows; [|easy..]. unfold same. congruence.
    + intros T HT v Hv. apply in_concat. eauto.
  - destruct Hfeasible as (colour & Hrange & Hsets & Hlists & Hsame). exists colour.
    split; [|split].
    + intros e He Hkept. now apply Hsame, connected_edge.
    + now exists colour.
    + apply (fold_left_keeps (within_sets (length family) _)); [|now apply within_place_sets].
      intros [v allowed] c Hv. now apply within_bar_unlisted, Hlists.
Qed.

(** ** [represent] *)

Definition holds_a_member (i : label) (T : list node) : fact :=
  Fact 1 (map (fun v => (Inside v i, 1%Z)) (distinct_values T)) 1.

Definition learn_members (family : list (list node)) : case -> case :=
  fold_left (fun c '(i, T) => learn (holds_a_member i T) c) (numbered family).

Definition bar_other_sets (family : list (list node)) : case -> case :=
  let named := labels_below (Pos.of_succ_nat (length family)) in
  let bar_set T c i := fold_left (fun c v => bar v i c) T c in
  fold_left (fun c '(j, T) => fold_left (bar_set T) (filter (differ j) named) c) (numbered family).

Definition name_representatives (S : setting) (c : case) : option case :=
  require (unnamed c =? 1)%positive;
  let named := learn_members (sets S) (one_part_a_set (sets S) c) in
  match demand S with
  | SingleToSingle => Some named
  | SingleToAll => Some (bar_other_sets (sets S) named)
  | _ => None
  end.

(** Distinct parts can be given the names 1, 2, ... one after the other. *)
Lemma name_in_order (part : partition) (t : nat -> node) q :
  (forall i j, i < q -> j < q -> i <> j -> part (t i) <> part (t j)) ->
  exists part', same_parts part part' /\ forall i, i < q -> part' (t i) = Pos.of_succ_nat i.
Proof.
  induction q as [|q IH]; intros Hapart; [exists part; split; [easy|lia]|].
  destruct IH as (before & Hbefore & Hnamed); [auto|].
  destruct (give_name before (t q) (Pos.of_succ_nat q)) as (after & Hafter & Hnew & Hold).
  - apply Pos.le_nlt. intros Hless. set (i := Pos.to_nat (before (t q)) - 1).
    apply (Hapart i q); [lia..|]. apply Hbefore. rewrite Hnamed; lia.
  - exists after. split; [intros u v; now rewrite (Hbefore u v)|].
    intros i Hi. destruct (Nat.eq_dec i q) as [->|]; [easy|]. apply Hold, Hnamed; lia.
Qed.

(** One member with the label counts 1, and no other counts less than 0. *)
Lemma member_is_counted k part i v members : In v members -> label_of k part v = i ->
  (1 <= value k part (map (fun v => (Inside v i, 1)) members))%Z.
Proof.
  intros Hv Hlabel. set (count l := value k part (map (fun v => (Inside v i, 1%Z)) l)).
  assert (Hcons : forall u l, count (u :: l) = (1 * has_label k part u i + count l)%Z) by easy.
  assert (Hone : forall u, (0 <= has_label k part u i)%Z)
    by (intros u; unfold has_label; now destruct (_ =? _)%positive).
  assert (Hall : forall l, (0 <= count l)%Z)
    by (induction l as [|u l]; [easy|rewrite Hcons; specialize (Hone u); lia]).
  change (1 <= count members)%Z. induction members as [|u rest IH]; [easy|].
  rewrite Hcons. destruct Hv as [->|Hv%IH].
  - unfold has_label. rewrite Hlabel, Pos.eqb_refl. specialize (Hall rest). cbn [Z.b2z].
    lia.
  - specialize (Hone u). lia.
Qed.

Section Represented.
  Variables (family : list (list node)) (part : partition) (t : nat -> node).
  Let q := length family.
  Hypothesis members : forall i, i < q -> In (t i) (nth i family []).
  Hypothesis named : forall i, i < q -> part (t i) = Pos.of_succ_nat i.

  (** The representative is the member that part i holds. *)
  Lemma within_learn_members c : within_sets q part c -> within_sets q part (learn_members family c).
  Proof.
    apply fold_left_keeps. intros [i T] c' (n & -> & Hn & ->)%numbered_is_set [Hc Hk].
    split; [|easy].
    apply within_learn; [easy|]. rewrite Hk.
    split; cbn [holds_a_member terms least sign].
    - apply forallb_forall. intros ? (v & <- & _)%in_map_iff. apply Pos.ltb_lt. lia.
    - rewrite Z.mul_1_l.
      apply (member_is_counted _ _ _ (t n)); [now apply in_distinct_values, members|].
      unfold label_of. rewrite named; lia.
  Qed.

  (** Part i is the representative's, which is apart from every other set. *)
  Lemma within_bar_other_sets c :
    (forall i j v, i < q -> j < q -> i <> j -> In v (nth j family []) -> part (t i) <> part v) ->
    within_sets q part c -> within_sets q part (bar_other_sets family c).
  Proof.
    intros Hapart. apply fold_left_keeps.
    intros [j T] c1 (n & -> & Hn & ->)%numbered_is_set.
    apply fold_left_keeps. intros i c2 [Hi%in_labels_below Hij%differ_spec]%filter_In.
    apply fold_left_keeps. intros v c3 Hv [Hc Hk]. split; [|easy].
    apply within_bar; [easy| |lia].
    specialize (Hapart (Pos.to_nat i - 1) n v). rewrite named in Hapart by lia.
    intros E. apply Hapart; (easy || lia).
  Qed.
End Represented.

(** Valid representatives lie in distinct parts, and no name is in use: so their parts can take the first
    q. *)
Lemma represent_step_sound S c next : name_representatives S c = Some next -> refuted S next -> refuted S c.
Proof.
  unfold name_representatives. intros H Hnext part Hpart Hwithin. required H as Hk.
  apply Pos.eqb_eq in Hk.
  assert (Hrenamed : forall part', same_parts part part' ->
            within_sets (length (sets S)) part' (one_part_a_set (sets S) c)).
  { intros part' Hsame. split; [|easy].
    apply (within_renamed part part' 1); (easy || lia). }
  pose proof (proj1 Hpart) as Hdemands.
  destruct (demand S); try easy; injection H as <-; destruct Hdemands as (t & Ht & Hapart);
    destruct (name_in_order part t (length (sets S))) as (part' & Hsame & Hnamed);
    try (apply (Hnext part'); [now apply (same_parts_counterexample _ part)|]).
  - intros i j Hi Hj Hij. apply (Hapart i j); auto.
  - apply (within_bar_other_sets _ _ t Hnamed), (within_learn_members _ _ t); auto.
    intros i j v Hi Hj Hij Hv E%Hsame. now apply (Hapart i j Hi Hj Hij v).
  - exact Hapart.
  - apply (within_learn_members _ _ t); auto.
Qed.
