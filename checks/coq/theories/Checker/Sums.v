(** * The step [sum]: facts and flows add up to an inequality that no partition satisfies *)

From Repcut Require Export Checker.Flows.
Local Open Scope Z_scope.

(** The coefficients on one pair of nodes: of being apart, and by label of either end's leaving the other. *)
Record on_pair := OnPair { when_apart : Z; from_smaller : table Z; from_larger : table Z }.

(** The inequality so far: the terms, with [times_target] times those of fact 0, reach [right_side]. *)
Record tally := Tally { at_nodes : grid Z; at_pairs : grid on_pair; right_side : Z; times_target : Z }.

Definition change_pair (u v : node) (change : on_pair -> on_pair) (t : tally) : tally :=
  let changed entry := Some (change (or_else (OnPair 0 Empty Empty) entry)) in
  Tally (at_nodes t) (alter2 u v changed (at_pairs t)) (right_side t) (times_target t).

Definition add_term (a : atom) (z : Z) (t : tally) : tally :=
  match a with
  | Inside u i => Tally (add_inside u i z (at_nodes t)) (at_pairs t) (right_side t) (times_target t)
  | Apart u v =>
      let (low, high) := ordered u v in
      change_pair low high (fun p => OnPair (when_apart p + z) (from_smaller p) (from_larger p)) t
  | Leaves u v i =>
      if (u <? v)%positive
      then change_pair u v (fun p => OnPair (when_apart p) (add_at i z (from_smaller p)) (from_larger p)) t
      else change_pair v u (fun p => OnPair (when_apart p) (from_smaller p) (add_at i z (from_larger p))) t
  end.

Definition add_form (multiplier : Z) (terms : form) : tally -> tally :=
  fold_left (fun t '(a, coefficient) => add_term a (coefficient * multiplier) t) terms.

Definition raise (right times : Z) (t : tally) : tally :=
  Tally (at_nodes t) (at_pairs t) (right_side t + right) (times_target t + times).

Definition add_fact (S : setting) (c : case) (t : tally) (entry : N * Z) : option tally :=
  let (number, multiplier) := entry in
  require 0 <=? multiplier;
  match number, target S with
  | N0, None => Some t
  | N0, Some goal => Some (raise (multiplier * (1 - goal)) multiplier t)
  | Npos n, _ =>
      let? f := lookup n (facts c) in
      Some (raise (multiplier * least f) 0 (add_form (sign f * multiplier) (terms f) t))
  end.

Definition add_arc (i : label) (t : tally) (a : arc) : option tally :=
  let '(u, v, z) := a in
  require 0 <=? z;
  Some (add_term (Leaves u v i) z (add_term (Inside u i) (- z) (add_term (Inside v i) z t))).

Definition add_flow (c : case) (t : tally) (entry : label * list arc) : option tally :=
  let (i, arcs) := entry in
  require (i <=? unnamed c)%positive;
  try_each (add_arc i) arcs t.

(** The ends of a pair that is apart do not take the same named label. A label that an end does not list earns
    0, which the floors stand for. *)
Definition best_two_labels (k : label) (one other : table Z) : Z :=
  let beside i := highest (fun j z => if ((i =? j) && negb (i =? k))%positive then 0 else z) other 0 in
  highest (fun i z => z + beside i) one (beside k).

Definition weight_at (W : grid Z) (u v : node) : Z := or_else 0 (lookup2 u v W).

Definition most_at_pairs (W : grid Z) (k : label) (t : tally) : Z :=
  total2 (fun u v p =>
    Z.max 0 (when_apart p - weight_at W u v * times_target t + best_two_labels k (from_smaller p)
    (from_larger p)))
    (at_pairs t).

Definition add_up (S : setting) (c : case) (used : list (N * Z)) (flows : list (label * list arc)) :
  option tally :=
  let? t := try_each (add_fact S c) used (Tally Empty Empty 0 0) in
  try_each (add_flow c) flows t.

Definition sum_closes (S : setting) (c : case) used flows : bool :=
  match add_up S c used flows with
  | Some t => most_at_nodes c (at_nodes t) + most_at_pairs (weights S) (unnamed c) t <? right_side t
  | None => false
  end.

(** Each end's label is listed and so was tried, or earns 0 and is matched by the unnamed label. *)
Lemma best_two_labels_sound k one other i j : i <> j \/ i = k ->
  amount i one + amount j other <= best_two_labels k one other.
Proof.
  intros Hlabels. unfold best_two_labels.
  assert (Hbeside : forall i, i <> j \/ i = k ->
    amount j other <= highest (fun j z => if ((i =? j) && negb (i =? k))%positive then 0 else z) other 0).
  { intros l Hl. unfold amount.
    destruct (lookup j other) as [z|] eqn:E; [|apply highest_floor].
    rewrite <- (highest_entry _ _ _ _ _ E).
    destruct (Pos.eqb_spec l j), (Pos.eqb_spec l k); cbn; lia. }
  unfold amount at 1. destruct (lookup i one) as [z|] eqn:E; cbn [or_else].
  - rewrite <- (highest_entry _ _ _ _ _ E). now apply Z.add_le_mono_l, Hbeside.
  - rewrite <- highest_floor. auto.
Qed.

Section OnePartition.
  Variables (S : setting) (c : case) (part : partition).
  Hypotheses (is_counterexample : counterexample S part) (is_within : within c part).
  Let k := unnamed c.

  Definition pair_value (u v : node) (p : on_pair) : Z :=
    apart part u v *
    (when_apart p + amount (label_of k part u) (from_smaller p) + amount (label_of k part v) (from_larger p)).

  (** By how much the left side exceeds the right. *)
  Definition slack (t : tally) : Z :=
    earned k part (at_nodes t) + total2 pair_value (at_pairs t)
    - times_target t * weighted (apart part) (weights S) - right_side t.

  Definition satisfied (t : tally) : Prop := 0 <= times_target t /\ 0 <= slack t.

  (** Changing one pair changes the slack by that pair's gain alone. *)
  Lemma slack_change_pair u v change gain t :
    (forall p, pair_value u v (change p) = pair_value u v p + gain) ->
    slack (change_pair u v change t) = slack t + gain.
  Proof.
    intros H. unfold slack. cbn. rewrite total2_alter2. cbn. rewrite H.
    destruct (lookup2 u v _); cbn; [|unfold pair_value at 2; cbn]; lia.
  Qed.

  (** A term adds its coefficient exactly when its atom is true. *)
  Lemma slack_add_term a z t : slack (add_term a z t) = slack t + z * truth k part a.
  Proof.
    destruct a as [u v|u i|u v i]; cbn.
    - destruct (ordered_spec u v) as [-> | ->]; [|rewrite apart_sym];
        apply slack_change_pair; intros p; unfold pair_value; cbn; lia.
    - unfold slack. cbn. rewrite earned_add_inside. lia.
    - destruct (u <? v)%positive; [|rewrite apart_sym];
        apply slack_change_pair; intros p; unfold pair_value, has_label; cbn; rewrite amount_add_at; lia.
  Qed.

  Lemma times_add_term a z t : times_target (add_term a z t) = times_target t.
  Proof. destruct a; cbn; [now destruct ordered|easy|now destruct (_ <? _)%positive]. Qed.

  (** So a form adds its value, times the multiplier. *)
  Lemma slack_add_form multiplier form : forall t,
    slack (add_form multiplier form t) = slack t + multiplier * value k part form /\
    times_target (add_form multiplier form t) = times_target t.
  Proof.
    unfold add_form.
    induction form as [|[a coefficient] form IH]; intros t; cbn; [lia|].
    destruct (IH (add_term a (coefficient * multiplier) t)) as [-> ->].
    rewrite slack_add_term, times_add_term. lia.
  Qed.

  Lemma slack_raise right times t :
    slack (raise right times t) = slack t - times * weighted (apart part) (weights S) - right.
  Proof. unfold slack. cbn. lia. Qed.

  (** A true inequality, times a multiplier from 0 up, adds no negative slack. *)
  Lemma add_fact_satisfied entry t next : add_fact S c t entry = Some next -> satisfied t -> satisfied next.
  Proof.
    destruct entry as [number multiplier]. unfold add_fact, satisfied. intros H Ht.
    required H as Hmultiplier. apply Z.leb_le in Hmultiplier. destruct number as [|n].
    - destruct (target S) as [goal|] eqn:Hgoal; [|congruence].
      apply is_counterexample in Hgoal.
      set (right := multiplier * (1 - goal)) in H. injection H as <-.
      rewrite slack_raise. cbn. nia.
    - passed H as f Hf. injection H as <-.
      apply (facts_hold _ _ is_within) in Hf as [_ Hf]. rewrite slack_raise. cbn.
      destruct (slack_add_form (sign f * multiplier) (terms f) t) as [-> ->].
      fold k in Hf. nia.
  Qed.

  (** If u has a label that v has not, then the two are apart. *)
  Lemma add_arc_satisfied i a t next : add_arc i t a = Some next -> satisfied t -> satisfied next.
  Proof.
    destruct a as [[u v] z]. unfold add_arc, satisfied. intros H Ht. required H as Hz.
    apply Z.leb_le in Hz.
    apply (f_equal (or_else t)) in H. cbn [or_else] in H. subst next.
    rewrite !slack_add_term, !times_add_term. cbn [truth]. unfold has_label, label_of.
    destruct (apart_spec part u v) as [[-> ->]|[_ ->]]; [lia|].
    destruct (_ =? _)%positive, (_ =? _)%positive; cbn [Z.b2z]; lia.
  Qed.

  (** The tally starts as 0 >= 0, and takes in only true inequalities. *)
  Lemma add_up_satisfied used flows t : add_up S c used flows = Some t -> satisfied t.
  Proof.
    unfold add_up. intros H. passed H as first Hfirst.
    apply (try_each_keeps satisfied _ _ add_fact_satisfied) in Hfirst; [|easy].
    revert H Hfirst. apply try_each_keeps. intros [i arcs] before after H. cbn in H.
    required H as Hlabel.
    revert H. apply try_each_keeps, add_arc_satisfied.
  Qed.

  (** Fact 0 is weakened to the pairs that the tally mentions; then each pair does its best alone. *)
  Lemma most_at_pairs_sound t : no_negative (weights S) -> 0 <= times_target t ->
    total2 pair_value (at_pairs t) - times_target t * weighted (apart part) (weights S) <=
    most_at_pairs (weights S) k t.
  Proof.
    intros HW Htimes.
    set (mentioned u v (_ : on_pair) := worth (fun w => w * apart part u v) (lookup2 u v (weights S))).
    assert (Hmentioned : total2 mentioned (at_pairs t) <= weighted (apart part) (weights S)).
    { apply (total2_dominated _ _ (fun u v w => w * apart part u v)). intros u v w ?%HW.
      destruct (apart_spec part u v); lia. }
    transitivity (1 * total2 pair_value (at_pairs t) + - times_target t * total2 mentioned (at_pairs t));
      [nia|].
    rewrite <- total2_linear. apply total2_le. intros u v p _.
    unfold pair_value, mentioned, weight_at.
    destruct (apart_spec part u v) as [[_ ->]|[Hapart ->]]; [destruct (lookup2 _ _ _); cbn [worth]; lia|].
    assert (Hlabels : label_of k part u <> label_of k part v \/ label_of k part u = k)
      by (unfold label_of; lia).
    apply (best_two_labels_sound k (from_smaller p) (from_larger p)) in Hlabels.
    destruct (lookup2 _ _ _); cbn [worth or_else]; lia.
  Qed.
End OnePartition.

(** The left side would be at least the right, and yet at most something less. *)
Lemma sum_sound S c used flows : well_formed S -> sum_closes S c used flows = true -> refuted S c.
Proof.
  unfold sum_closes. intros [HW _] H part Hpart Hwithin. passed H as t Ht.
  apply Z.ltb_lt in H.
  apply (add_up_satisfied _ _ _ Hpart Hwithin) in Ht as [Htimes Hslack].
  unfold slack in Hslack.
  pose proof (most_at_nodes_sound c part (at_nodes t) Hwithin).
  pose proof (most_at_pairs_sound S c part t HW Htimes). lia.
Qed.
