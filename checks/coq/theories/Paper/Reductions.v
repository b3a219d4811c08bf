(** * The reductions between the problems

    Each keeps the graph's edges, so equal feasible cuts mean equal weights, optima and ratios. *)

From Repcut Require Import Base.Weights.

Section OnePartition.
  Variable part : node -> nat.

  Definition is_split (T : list node) : Prop := exists u v, In u T /\ In v T /\ part u <> part v.

  (** Steiner Multicut asks that every set be split. *)
  Lemma steiner_demands sets : demands SteinerMulticut sets (same part) <-> forall T, In T sets -> is_split T.
  Proof. apply (each_nth is_split). Qed.

  (** Whatever the node w, one of two nodes that are apart is apart from it. *)
  Lemma split_leaves T w : is_split T -> exists u, In u T /\ part u <> part w.
  Proof.
    intros (u & v & Hu & Hv & Hapart).
    destruct (Nat.eq_dec (part u) (part w)); [exists v|exists u]; split; congruence.
  Qed.

  (** The four cases of Proof 6.3. *)
  Lemma union_split_iff S T a b : In a S -> In b T ->
    is_split (S ++ T) <-> exists u v, In u S /\ In v T /\ part u <> part v.
  Proof.
    intros Ha Hb. split.
    - intros Hsplit. destruct (Nat.eq_dec (part a) (part b)) as [E|]; [|eauto].
      destruct (split_leaves _ a Hsplit) as (u & [Hu|Hu]%in_app_iff & Hapart).
      + exists u, b. now rewrite <- E.
      + exists a, u. auto.
    - intros (u & v & ? & ? & ?). exists u, v. auto with datatypes.
  Qed.
End OnePartition.

(** ** Theorem 6.2, from Steiner Multicut: list every set twice *)

Definition each_twice (sets : list (list node)) : list (list node) :=
  map (fun i => nth (Nat.div2 i) sets []) (seq 0 (2 * length sets)).

(** A split set has a member apart from any given node; and the two copies of a set can be parted only by
    splitting it. *)
Theorem steiner_multicut_to_some_to_some G sets C :
  feasible (Instance SteinerMulticut G sets) C <-> feasible (Instance SomeToSome G (each_twice sets)) C.
Proof.
  rewrite !feasible_components. unfold each_twice. cbn - [Nat.mul].
  rewrite map_length, seq_length. split.
  - intros H i j Hi Hj _. rewrite !nth_tabulated by assumption.
    assert (Hhalf : forall k, k < 2 * length sets -> Nat.div2 k < length sets).
    { intros k Hk. pose proof (Nat.div2_odd k). lia. }
    destruct (H _ (Hhalf j Hj)) as (v & _ & Hv & _).
    destruct (split_leaves _ _ v (H _ (Hhalf i Hi))) as (u & ? & ?). eauto.
  - intros H i Hi. specialize (H (2 * i) (S (2 * i))).
    rewrite !nth_tabulated, Nat.div2_double, Nat.div2_succ_double in H by lia.
    apply H; lia.
Qed.

(** ** Theorem 6.2, from Some-to-Some: take the union of every two sets *)

Definition unions_of_two (sets : list (list node)) : list (list node) :=
  map (fun '(i, j) => nth i sets [] ++ nth j sets []) (pairs_below (length sets)).

(** The demand on two sets is symmetric, and holds exactly when their union is split. *)
Lemma some_to_some_demands part sets : none_empty sets ->
  demands SomeToSome sets (same part) <-> demands SteinerMulticut (unions_of_two sets) (@same nat part).
Proof.
  intros Hsets. rewrite steiner_demands. cbn. unfold unions_of_two, same. split.
  - intros H T ([i j] & <- & Hij%in_pairs_below)%in_map_iff.
    destruct (H i j) as (u & v & ? & ? & ?); [lia..|]. exists u, v. auto with datatypes.
  - intros H.
    assert (Hordered : forall i j, i < j < length sets ->
              exists u v, In u (nth i sets []) /\ In v (nth j sets []) /\ part u <> part v).
    { intros i j Hij.
      destruct (has_member sets i), (has_member sets j); try (assumption || lia).
      eapply union_split_iff; eauto. apply H, in_map_iff. exists (i, j).
      now rewrite in_pairs_below. }
    intros i j Hi Hj [Hij|Hji]%Nat.lt_gt_cases; [auto|].
    destruct (Hordered j i) as (u & v & ? & ? & ?); eauto 6.
Qed.

(** Apply that to the components of the cut. *)
Theorem some_to_some_to_steiner_multicut G sets C : none_empty sets ->
  feasible (Instance SomeToSome G sets) C <-> feasible (Instance SteinerMulticut G (unions_of_two sets)) C.
Proof. rewrite !feasible_components. apply some_to_some_demands. Qed.

(** ** Fixed-to-Single is Steiner Multicut with the fixed node added to every set *)

(** The representatives of Fixed-to-Single can be chosen set by set. *)
Lemma fixed_demands sets s together :
  demands (FixedToSingle s) sets together <-> forall T, In T sets -> exists t, In t T /\ ~ together s t.
Proof.
  rewrite <- (each_nth _ sets []). split; [intros (t & ? & ?); eauto|].
  intros [t Ht]%(finite_choice s). exists t. split; apply Ht.
Qed.

(** A set with s in it is split exactly when some member is apart from s. *)
Theorem fixed_to_single_to_steiner_multicut G sets s C :
  feasible (Instance (FixedToSingle s) G sets) C <->
  feasible (Instance SteinerMulticut G (map (cons s) sets)) C.
Proof.
  rewrite !feasible_components. cbn [variant candidates edges].
  rewrite fixed_demands, steiner_demands. split.
  - intros H ? (T & <- & (t & ? & ?)%H)%in_map_iff. exists s, t. auto with datatypes.
  - intros H T HT.
    destruct (split_leaves _ _ s (H _ (in_map _ _ _ HT))) as (t & [<-|] & ?); [easy|].
    exists t. unfold same. auto.
Qed.

(** ** Proposition A.3: add the fixed node to every set, and make it a set of its own *)

(** Against the set of s alone, each representative must be apart from s; then s serves against it for every
    other set. *)
Theorem fixed_to_single_to_some_to_single G sets s C :
  feasible (Instance (FixedToSingle s) G sets) C <->
  feasible (Instance SomeToSingle G ([s] :: map (cons s) sets)) C.
Proof.
  rewrite !feasible_components. cbn - [nth]. unfold same. rewrite map_length.
  assert (Hnth : forall i, i < length sets -> nth (S i) ([s] :: map (cons s) sets) [] = s :: nth i sets []).
  { intros i. apply (nth_map_below (cons s)). }
  split; intros (t & Ht & Hapart).
  - exists (fun i => match i with 0 => s | S i => t i end). split.
    + intros [|i] Hi; [now left|]. rewrite Hnth by lia. auto with datatypes arith.
    + intros [|i] [|j] Hi Hj Hij; rewrite ?Hnth by lia; [easy|exists s|exists (t i)|exists s];
        cbn; split; auto using not_eq_sym with arith.
  - assert (Hleaves : forall j, j < length sets -> component G C s <> component G C (t (S j))).
    { intros j Hj.
      destruct (Hapart 0 (S j)) as (u & [<-|[]] & ?); (lia || assumption). }
    exists (fun j => t (S j)). split; [|assumption]. intros j Hj. specialize (Ht (S j)).
    rewrite Hnth in Ht by easy. destruct Ht as [E|]; [lia| |easy].
    destruct (Hleaves j Hj). now rewrite <- E.
Qed.

(** ** Proposition A.5: give each set a new isolated node, and gather those and the fixed node in one more *)

Section NewNodes.
  Variables (G : graph) (sets : list (list node)) (s : node) (new : nat -> node).
  Let q := length sets.
  Hypothesis two_sets : 2 <= q.
  Hypothesis new_distinct : forall i j, i < q -> j < q -> new i = new j -> i = j.
  Hypothesis new_unused : forall i, i < q -> new i <> s /\ ~ In (new i) (concat sets).
  Hypothesis new_isolated : forall i e, i < q -> In e G -> end1 e <> new i /\ end2 e <> new i.

  Definition with_new_nodes : list (list node) :=
    (s :: map new (seq 0 q)) :: map (fun i => new i :: nth i sets []) (seq 0 q).

  (** No edge reaches a new node, ... *)
  Lemma new_is_alone C i v : i < q -> connected G C (new i) v -> new i = v.
  Proof.
    intros Hi H%(connected_same _ _ (fun x => (x =? new i)%positive)).
    - rewrite Pos.eqb_refl in H. symmetry. now apply Pos.eqb_eq.
    - intros e He _.
      now destruct (new_isolated i e Hi He) as [->%Pos.eqb_neq ->%Pos.eqb_neq].
  Qed.

  (** ... so it is apart from all of any other set. *)
  Lemma new_avoids_others C i j v :
    i < q -> j < q -> i <> j -> In v (new j :: nth j sets []) -> ~ connected G C (new i) v.
  Proof.
    intros Hi Hj Hij Hv <-%new_is_alone; [|easy].
    destruct Hv as [E|Hv]; [now apply Hij, new_distinct|].
    apply (new_unused i Hi), in_concat_nth. eauto.
  Qed.

  (** New nodes meet every demand but those against the gathered set, which need an old member apart from
      s. *)
  Theorem fixed_to_single_to_some_to_all C :
    feasible (Instance (FixedToSingle s) G sets) C <-> feasible (Instance SomeToAll G with_new_nodes) C.
  Proof.
    unfold feasible. cbn [variant candidates edges].
    rewrite fixed_demands, <- (each_nth _ sets []).
    cbn - [In]. rewrite map_length, seq_length. fold q. split.
    - intros H [|i] [|j] Hi Hj Hij; [easy|..]; rewrite !nth_tabulated by lia.
      + assert (exists k, k < q /\ k <> j) as (k & Hk & Hkj) by (destruct j; [exists 1|exists 0]; lia).
        exists (new k). split; [right; now apply in_map, in_range|]. intros v.
        apply new_avoids_others; lia.
      + destruct (H i) as (t & Ht & Hapart); [lia|]. exists t. split; [now right|].
        intros v [<-|(k & <- & Hk%in_range)%in_map_iff] Hjoined%connected_sym; [easy|].
        apply new_is_alone in Hjoined as <-; [|easy].
        apply (new_unused k Hk), in_concat_nth. eauto with arith.
      + exists (new i). split; [now left|]. intros v. apply new_avoids_others; lia.
    - intros H i Hi. destruct (H (S i) 0) as (t & Ht & Hapart); [lia..|].
      rewrite nth_tabulated in Ht by easy. destruct Ht as [<-|Ht].
      + destruct (Hapart (new i)); [right; now apply in_map, in_range|apply connected_refl].
      + exists t. split; [easy|]. intros Hjoined%connected_sym.
        apply (Hapart s); [now left|easy].
  Qed.
End NewNodes.

(** ** Section 5: k-Cut is Single-to-Single with k sets that each hold every node *)

Definition leaves_components (G : graph) (C : cut) (nodes : list node) (k : nat) : Prop :=
  k <= length (nodup Nat.eq_dec (map (component G C) nodes)).

(** Take one node from each of k components; and k nodes that are pairwise apart show k components. *)
Theorem k_cut_to_single_to_single G nodes k C :
  leaves_components G C nodes k <-> feasible (Instance SingleToSingle G (repeat nodes k)) C.
Proof.
  rewrite feasible_components. unfold leaves_components. cbn. rewrite repeat_length.
  set (parts := nodup _ _). assert (Hdistinct : NoDup parts) by apply NoDup_nodup.
  assert (Hnth : forall i, i < k -> nth i (repeat nodes k) [] = nodes).
  { intros i Hi. apply (repeat_spec k), nth_In. now rewrite repeat_length. }
  split.
  - intros Hk.
    destruct (finite_choice 1%positive (fun i v => component G C v = nth i parts 0 /\ In v nodes) k)
      as [t Ht].
    { intros i Hi. apply in_map_iff, (nodup_In Nat.eq_dec), nth_In.
      now apply (Nat.lt_le_trans _ k). }
    exists t. split; [intros i Hi; rewrite Hnth by easy; now apply Ht|].
    intros i j Hi Hj Hij E.
    apply Hij, (NoDup_nth parts 0); [easy|lia..|]. destruct (Ht i Hi), (Ht j Hj).
    congruence.
  - intros (t & Ht & Hapart).
    rewrite <- (seq_length k 0), <- (map_length (fun i => component G C (t i))).
    apply NoDup_incl_length.
    + apply NoDup_map_injective; [apply seq_NoDup|].
      intros i j Hi%in_range Hj%in_range E.
      destruct (Nat.eq_dec i j); [easy|now destruct (Hapart i j)].
    + intros ? (i & <- & Hi%in_range)%in_map_iff. apply nodup_In, in_map.
      rewrite <- (Hnth i Hi). auto.
Qed.
