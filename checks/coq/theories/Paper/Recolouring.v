(** * Two ways to describe a partition with few labels *)

From Repcut Require Export Base.Components.

(** ** Number some nodes' parts as they first appear, and give all other parts the next number *)

Fixpoint position (c : nat) (items : list nat) : nat :=
  match items with
  | [] => 0
  | x :: rest => if x =? c then 0 else S (position c rest)
  end.

Lemma position_le c items : position c items <= length items.
Proof. induction items; cbn; [|destruct (_ =? _)]; lia. Qed.

(** No other item has the position of one that is present. *)
Lemma position_injective c d items : In c items -> position d items = position c items -> d = c.
Proof.
  induction items as [|x items IH]; cbn; [easy|].
  destruct (Nat.eqb_spec x c), (Nat.eqb_spec x d); try congruence.
  intros [|] [=]; [easy|auto].
Qed.

(** An item first appears no later than at any of its positions. *)
Lemma position_nth items : forall j, j < length items -> position (nth j items 0) items <= j.
Proof.
  induction items as [|x items IH]; intros [|j] H; cbn in *; rewrite ?Nat.eqb_refl; try lia.
  destruct (_ =? _); auto with arith.
Qed.

(** The items without their later repeats. *)
Fixpoint firsts (items : list nat) : list nat :=
  match items with
  | [] => []
  | x :: rest => x :: filter (fun y => negb (x =? y)) (firsts rest)
  end.

Lemma in_firsts c items : In c (firsts items) <-> In c items.
Proof.
  induction items as [|x items IH]; cbn; [easy|]. rewrite filter_In, IH.
  destruct (Nat.eqb_spec x c); cbn; tauto.
Qed.

Lemma firsts_distinct items : NoDup (firsts items).
Proof.
  induction items; cbn; constructor; [|now apply NoDup_filter].
  now rewrite filter_In, Nat.eqb_refl.
Qed.

(** Dropping other items moves c only forwards, ... *)
Lemma position_filter c keep items : keep c = true -> position c (filter keep items) <= position c items.
Proof.
  intros Hc. induction items as [|x items IH]; cbn; [easy|].
  destruct (keep x) eqn:E; cbn; destruct (Nat.eqb_spec x c); (lia || congruence).
Qed.

(** ... and so does dropping repeats. *)
Lemma position_firsts c items : position c (firsts items) <= position c items.
Proof.
  induction items as [|x items IH]; cbn; [easy|]. destruct (x =? c) eqn:E; [easy|].
  apply le_n_S. rewrite position_filter; [easy|now rewrite E].
Qed.

(** Before c come distinct items other than c, so a list that holds them and c is longer. *)
Lemma position_below c items :
  NoDup items -> forall all, incl (c :: items) all -> position c items < length all.
Proof.
  induction 1 as [|x items Hnew _ IH]; intros all [Hc Hall]%incl_cons_inv; cbn.
  - destruct all; cbn in *; lia.
  - apply incl_cons_inv in Hall as [Hx Hall].
    pose proof (remove_length_lt Nat.eq_dec all x Hx).
    destruct (Nat.eqb_spec x c); [lia|].
    enough (position c items < length (remove Nat.eq_dec x all)) by lia.
    apply IH. intros y [<-|Hy]; apply in_in_remove; auto. congruence.
Qed.

(** The parts of t 0, ..., t (k - 1) stay as they are, the part of t j gets a number up to j, and no more
    numbers are used than there are nodes. *)
Lemma number_parts (part : node -> nat) (t : nat -> node) k : exists rename : nat -> nat,
  (forall c, rename c <= k) /\
  (forall j, j < k -> rename (part (t j)) <= j) /\
  (forall j c, j < k -> rename c = rename (part (t j)) -> c = part (t j)) /\
  (forall nodes v, (forall j, j < k -> In (t j) nodes) -> In v nodes -> rename (part v) < length nodes).
Proof.
  set (order := map (fun j => part (t j)) (seq 0 k)).
  assert (Hlength : length order = k) by (unfold order; now rewrite map_length, seq_length).
  exists (fun c => position c (firsts order)). repeat split.
  - intros c. now rewrite position_firsts, position_le, Hlength.
  - intros j Hj.
    rewrite position_firsts, <- (nth_tabulated (fun j => part (t j)) k j 0 Hj).
    apply position_nth. now rewrite Hlength.
  - intros j c Hj. apply position_injective, in_firsts, in_map_iff. exists j.
    now rewrite in_range.
  - intros nodes v Ht Hv. rewrite <- (map_length part).
    apply position_below; [apply firsts_distinct|].
    intros c [<-|(j & <- & ?%in_range)%in_firsts%in_map_iff]; auto using in_map.
Qed.

(** ** Merge parts while some pairs stay apart *)

Definition keeps_apart (rename : nat -> nat) (pairs : list (nat * nat)) : Prop :=
  forall a b, In (a, b) pairs -> rename a <> rename b.

(** There are k (k - 1) / 2 pairs of parts, so a shorter list misses one. *)
Lemma unlisted_pair k (pairs : list (nat * nat)) : 2 * length pairs < k * (k - 1) ->
  exists a b, a < b < k /\ ~ In (a, b) pairs /\ ~ In (b, a) pairs.
Proof.
  intros Hfew. set (sorted := map (fun '(a, b) => (Nat.min a b, Nat.max a b)) pairs).
  assert (eq_dec : forall x y : nat * nat, {x = y} + {x <> y}) by repeat decide equality.
  destruct (longer_has_new eq_dec (pairs_below k) sorted) as ([a b] & Hab%in_pairs_below & Hnew).
  - apply pairs_below_distinct.
  - unfold sorted. rewrite map_length. pose proof (pairs_below_length k). lia.
  - exists a, b. split; [easy|].
    split; intros H; apply Hnew, in_map_iff; eexists; (split; [|exact H]); cbn; f_equal; lia.
Qed.

(** With more than p parts, two are no listed pair. Merge those, and go on. *)
Lemma merge_parts p k : forall pairs, 2 * length pairs < (p + 1) * p ->
  (forall a b, In (a, b) pairs -> a <> b /\ a < k /\ b < k) ->
  exists rename, (forall c, rename c < p) /\ keeps_apart rename pairs.
Proof.
  induction k as [|k IH]; intros pairs Hfew Hpairs.
  { exists (fun _ => 0). split; [nia|]. intros a b ?%Hpairs. lia. }
  destruct (le_lt_dec (S k) p).
  { exists (fun c => Nat.min c k). split; [lia|]. intros a b ?%Hpairs. lia. }
  destruct (unlisted_pair (S k) pairs) as (a & b & Hab & Hforth & Hback); [nia|].
  set (merge c := if c =? b then a else if c =? k then b else c).
  destruct (IH (map (fun '(x, y) => (merge x, merge y)) pairs)) as (rename & Hbelow & Hapart).
  - now rewrite map_length.
  - intros ? ? ([x y] & [= <- <-] & Hxy)%in_map_iff. pose proof (Hpairs _ _ Hxy).
    assert (~ (x = a /\ y = b) /\ ~ (x = b /\ y = a)) by (split; intros [-> ->]; auto).
    unfold merge.
    destruct (Nat.eqb_spec x b), (Nat.eqb_spec y b), (Nat.eqb_spec x k), (Nat.eqb_spec y k); lia.
  - exists (fun c => rename (merge c)). split; [auto|].
    intros x y Hxy. apply Hapart, in_map_iff. now exists (x, y).
Qed.

(** Finitely many pairs mention only parts below some k, where the merging starts. *)
Lemma few_parts p pairs : 2 * length pairs < (p + 1) * p -> (forall a b, In (a, b) pairs -> a <> b) ->
  exists rename, (forall c, rename c < p) /\ keeps_apart rename pairs.
Proof.
  intros Hfew Hpairs. set (sums := map (fun '(a, b) => a + b) pairs).
  apply (merge_parts p (S (list_max sums))); [easy|]. intros a b Hab.
  enough (a + b <= list_max sums) by (split; [auto|lia]).
  pose proof (proj1 (list_max_le sums _) (le_n _)) as Hmax.
  rewrite Forall_forall in Hmax.
  apply Hmax, in_map_iff. now exists (a, b).
Qed.
